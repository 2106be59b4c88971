using Microsoft.Win32.SafeHandles;
using StreamDetect.Recordings.Text;
using StreamDetect.Signal;

namespace StreamDetect.Recordings.Reading;

internal readonly record struct WantedChannel(int Index, double Gain);

/// <summary>Fills in the next stored frame.</summary>
internal delegate void FrameReader(Span<float> frame);

/// <summary>A segment, and how many frames the file holds for it.</summary>
internal readonly record struct FrameRun(Segment Segment, long StoredFrames);

/// <summary>A channel whose value is the stored one times a gain.</summary>
internal sealed record ScaledChannel(RecordingChannel Description, double Gain)
{
    /// <summary>A blank unit is microvolts.</summary>
    public static ScaledChannel Of(string label, ChannelLabel meaning, string unit, double resolution, double rateHz, long samples)
    {
        var microvolts = unit.Length == 0 ? 1 : VoltageUnit.MicrovoltsPer(unit);
        var gain = resolution * (microvolts ?? 1);
        var values = gain == 0 || !float.IsFinite((float)gain) ? ChannelValues.NoScale : microvolts is null ? ChannelValues.OtherUnit : ChannelValues.Microvolts;
        return new(new RecordingChannel(label, meaning, unit, rateHz, samples, values), values == ChannelValues.NoScale ? 1 : gain);
    }
}

/// <summary>A format whose channels all have one rate, and are read frame by frame.</summary>
internal abstract class FramedRecording(string path, ScaledChannel[] channels, IReadOnlyList<FrameRun> runs, IEnumerable<string> warnings)
    : Recording(path, [.. channels.Select(channel => channel.Description)], warnings.Concat(Doubts(channels)))
{
    public override IReadOnlyList<Segment> Segments { get; } = [.. runs.Select(run => run.Segment)];

    internal override IEegSource OpenChannels(IReadOnlyList<int> indices, bool asStored = false)
    {
        var layout = new SignalLayout([.. indices.Select(i => Channels[i].Label)], Channels[indices[0]].RateHz);
        var file = InputFile.Open(SamplesPath);
        return new FrameSource(file, Frames(file, [.. indices.Select(i => new WantedChannel(i, asStored ? 1 : channels[i].Gain))]), layout, runs, retimes: !asStored);
    }

    private protected abstract FrameReader Frames(SafeFileHandle file, WantedChannel[] wanted);

    private protected override double Scale(int channel, double storedValue) => storedValue * channels[channel].Gain;

    private static IEnumerable<string> Doubts(ScaledChannel[] channels)
    {
        var named = channels.Select(channel => channel.Description).Where(channel => channel.Meaning.IsEeg).ToArray();
        var otherUnits = named.Where(channel => channel.Values == ChannelValues.OtherUnit)
            .GroupBy(channel => channel.Unit, channel => channel.Label)
            .Select(alike => $"{Quoted.List(alike)}: left out, as the unit {Quoted.One(alike.Key)} is not a voltage.");
        return otherUnits.Concat(named.CountBy(channel => channel.Label)
            .Where(twins => twins.Value > 1)
            .Select(twins => $"{twins.Value} channels are labelled {Quoted.One(twins.Key)}. Montages use the first."));
    }
}
