using StreamDetect.Signal;

namespace StreamDetect.Training.Intracranial.Kaggle;

/// <summary>One file of the UPenn and Mayo Clinic's Seizure Detection Challenge: a second of EEG.</summary>
/// <param name="Layout">Its rate is its number of frames, so that a dog's 400 samples at 399.6 Hz are one whole second.</param>
/// <param name="Frames">In microvolts.</param>
/// <param name="LatencySeconds">From the seizure's onset to the clip's start. Only ictal clips have it.</param>
internal sealed record KaggleClip(SignalLayout Layout, float[] Frames, double? LatencySeconds)
{
    private const double LongestSeizureSeconds = 86_400;

    public static KaggleClip Read(string path, ChannelMap map)
    {
        var variables = MatFile.Read(path);
        var data = variables.GetValueOrDefault("data") is { Size: [_, _], Numbers.Length: > 0 } matrix ? matrix : throw Fault("there is no matrix 'data' of channels x samples");
        var (width, frames) = (data.Size[0], data.Size[1]);
        var rateHz = variables.GetValueOrDefault("freq") is { Numbers: [var rate] } ? rate : throw Fault("there is no rate 'freq'");
        if (!(Math.Abs(frames - rateHz) <= 1))
        {
            throw Fault($"'data' has {frames} samples at {rateHz:0.##} Hz, and a clip must last one second");
        }

        var labels = variables.GetValueOrDefault("channels")?.Texts ?? [];
        var named = labels.Length == width ? Rename(labels) : throw Fault($"'channels' holds {labels.Length} names, and 'data' has {width} channels");
        int[] taken = [.. Enumerable.Range(0, width).Where(channel => named[channel].Meaning.Kind != LabelKind.NotEeg)];
        var layout = taken.Length > 0 ? new SignalLayout([.. taken.Select(channel => named[channel].Label)], frames) : throw Fault("no channel is EEG");
        double? latency = variables.GetValueOrDefault("latency") is { Numbers: [>= 0 and <= LongestSeizureSeconds and var seconds] } ? seconds : null;
        var unit = map.MicrovoltsPerValue ?? 1;
        return layout.WhyRateIsUnusable() is { } reason
            ? throw Fault(reason)
            : new KaggleClip(layout, [.. Enumerable.Range(0, frames).SelectMany(_ => taken, (frame, channel) => (float)(data.Numbers[(frame * width) + channel] * unit))], latency);

        StreamDetectException Fault(string cause) => new($"{path}: {cause}.");

        NamedChannel[] Rename(string[] declared)
        {
            try
            {
                return map.Apply([.. declared.Zip(ChannelLabel.ParseAll(declared), (label, meaning) => new NamedChannel(label, meaning))]);
            }
            catch (FormatException fault)
            {
                throw Fault($"--channels {fault.Message}");
            }
        }
    }

    public bool Fits(SignalLayout layout) => Layout.RateHz == layout.RateHz && Layout.Labels.SequenceEqual(layout.Labels);
}
