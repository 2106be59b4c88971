using StreamDetect.Recordings;
using StreamDetect.Signal;
using StreamDetect.Training.Data;

namespace StreamDetect.Training.Robustness;

/// <summary>Something that a real ward does to EEG, and that should not cost a seizure.</summary>
/// <param name="Kind">Hardships of one kind are reported by the worst of them.</param>
/// <param name="Name">Which one it is.</param>
/// <param name="Apply">Alters a source.</param>
internal sealed record Hardship(string Kind, string Name, Func<IEegSource, IEegSource> Apply)
{
    private const double MainsMicrovolts = 100;

    public static IEnumerable<Hardship> All(IReadOnlyList<string> electrodes) =>
    [
        .. ((float[])[0.5f, 2]).Select(gain => new Hardship("gain", $"x{gain}", source => new AlteredSource(source, (_, _, value) => gain * value))),

        // Equal hum on every electrode would cancel in a bipolar pair.
        .. ((int[])[50, 60]).Select(hertz => new Hardship("mains", $"{hertz} Hz", source => new AlteredSource(
            source, (seconds, channel, value) => value + (float)(MainsMicrovolts * Math.Sin((Math.Tau * hertz * seconds) + (2.4 * channel)))))),
        .. ((int[])[200, 256, 500, 1000]).Select(rateHz => new Hardship("source rate", $"{rateHz} Hz", source => new ResampledSource(source, rateHz))),
        .. electrodes.SelectMany((first, index) => electrodes.Skip(index + 1).Select(second =>
            new Hardship("two electrodes lost", $"{first} and {second}", source => Without(source, [first, second])))),
    ];

    public static IEnumerable<string> ElectrodesOf(SignalLayout layout) => layout.Labels.SelectMany(Sites).Distinct();

    private static string[] Sites(string label) => ChannelLabel.Parse(label).Name?.Split('-') ?? [];

    /// <summary>A lost electrode reads flat, so the pipeline has to notice it.</summary>
    private static AlteredSource Without(IEegSource source, string[] lost)
    {
        bool[] isLost = [.. source.Layout.Labels.Select(label => Sites(label).Intersect(lost).Any())];
        return new AlteredSource(source, (_, channel, value) => isLost[channel] ? 0 : value);
    }

    private sealed class AlteredSource(IEegSource inner, Func<double, int, float, float> alter) : ChangedSource(inner)
    {
        public override EegBlock Read(Span<float> frames)
        {
            var (block, width, rateHz) = (Inner.Read(frames), Layout.Labels.Count, Layout.RateHz);
            for (var at = 0; at < block.Frames * width; at++)
            {
                frames[at] = alter(block.Start.TotalSeconds + (at / width / rateHz), at % width, frames[at]);
            }

            return block;
        }
    }
}
