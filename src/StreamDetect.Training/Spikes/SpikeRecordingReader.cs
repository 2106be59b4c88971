using StreamDetect.Detection;
using StreamDetect.Signal;

namespace StreamDetect.Training.Spikes;

/// <summary>Takes a labelled recording through the signal path that the bedside uses.</summary>
internal static class SpikeRecordingReader
{
    private const float HighestMicrovolts = 60_000;

    public static List<SpikeRecording> Read(LabelledEeg eeg) => ReadAs(SpikeSettings.Input, eeg);

    /// <summary>One item for each stretch between gaps that can hold a window.</summary>
    public static List<SpikeRecording> ReadAs(ModelInput input, LabelledEeg eeg)
    {
        using var source = eeg.Open();
        if (input.WhyUnusable(source.Layout) is { } reason)
        {
            throw new StreamDetectException($"{eeg.Name}: {reason}");
        }

        var derivation = input.Derive(source.Layout);
        var path = new SignalPath(source.Layout, derivation, input.Band, SpikeSettings.RateHz);
        var channels = derivation.Channels.Select(_ => new List<Half>()).ToArray();
        var buffer = new float[source.Layout.Labels.Count * 1024];
        var stretches = new List<SpikeRecording>();
        var start = TimeSpan.Zero;
        while (source.Read(buffer) is { Frames: > 0 } block)
        {
            if (block.FollowsGap)
            {
                EndStretch();
                start = block.Start;
            }

            ReadOnlySpan<float> frames = buffer.AsSpan(0, block.Frames * source.Layout.Labels.Count);
            while (path.TryAdvance(ref frames))
            {
                KeepFrame();
            }
        }

        EndStretch();
        return stretches;

        void KeepFrame()
        {
            for (var channel = 0; channel < channels.Length; channel++)
            {
                channels[channel].Add((Half)Math.Clamp(path.Current[channel], -HighestMicrovolts, HighestMicrovolts));
            }
        }

        void EndStretch()
        {
            while (path.TryDrain())
            {
                KeepFrame();
            }

            if (channels[0].Count >= SpikeSettings.WindowSamples)
            {
                stretches.Add(Label(eeg, [.. channels.Select(channel => channel.ToArray())], start));
            }

            Array.ForEach(channels, channel => channel.Clear());
            path.Reset();
        }
    }

    private static SpikeRecording Label(LabelledEeg eeg, Half[][] channels, TimeSpan start) => new(
        eeg.DatasetName,
        channels,
        [.. eeg.Reference.Where(row => row.IsSpike).Select(mark => SampleAt(mark.MiddleSeconds, start)).Where(sample => sample >= 0 && sample <= channels[0].Length)],
        [.. eeg.Reference.Where(row => row.IsUnlabelled).Select(span => (SampleAt(span.OnsetSeconds, start), SampleAt(span.EndSeconds, start)))]);

    private static int SampleAt(double seconds, TimeSpan start) => (int)Math.Round((seconds - start.TotalSeconds) * SpikeSettings.RateHz);
}
