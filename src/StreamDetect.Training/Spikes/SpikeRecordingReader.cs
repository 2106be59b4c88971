using StreamDetect.Detection;
using StreamDetect.Recordings;
using StreamDetect.Signal;
using StreamDetect.Training.Data;

namespace StreamDetect.Training.Spikes;

/// <summary>Takes a labelled recording through the signal path that the bedside uses.</summary>
internal static class SpikeRecordingReader
{
    private const float HighestMicrovolts = 60_000;

    /// <summary>One item for each stretch between gaps that can hold a window.</summary>
    public static List<SpikeRecording> Read(ModelInput input, LabelledRecording eeg)
    {
        using var source = eeg.Open();
        if (input.WhyUnusable(source.Layout) is { } reason)
        {
            throw new StreamDetectException($"{eeg.Name}: {reason}");
        }

        var derivation = input.Derive(source.Layout);
        var path = new SignalPath(source.Layout, derivation, input.Band, SpikeSettings.RateHz);
        var channels = derivation.Channels.Select(_ => new List<Half>()).ToArray();
        var stretches = new List<SpikeRecording>();
        var (reference, start) = (eeg.SpikeReference(), TimeSpan.Zero);
        source.Feed(Push, EndStretch);
        return stretches;

        void Push(ReadOnlySpan<float> frames)
        {
            while (path.TryAdvance(ref frames))
            {
                KeepFrame();
            }
        }

        void KeepFrame()
        {
            for (var channel = 0; channel < channels.Length; channel++)
            {
                channels[channel].Add((Half)Math.Clamp(path.Current[channel], -HighestMicrovolts, HighestMicrovolts));
            }
        }

        void EndStretch(TimeSpan nextStart)
        {
            while (path.TryDrain())
            {
                KeepFrame();
            }

            if (channels[0].Count >= SpikeSettings.WindowSamples)
            {
                stretches.Add(Label(eeg.Dataset, reference, [.. channels.Select(channel => channel.ToArray())], start));
            }

            Array.ForEach(channels, channel => channel.Clear());
            path.Reset();
            start = nextStart;
        }
    }

    private static SpikeRecording Label(string dataset, RecordingEvent[] reference, Half[][] channels, TimeSpan start) => new(
        dataset,
        channels,
        [.. reference.Where(row => row.IsSpike).Select(mark => SampleAt(mark.MiddleSeconds, start)).Where(sample => sample >= 0 && sample <= channels[0].Length)],
        [.. reference.Where(row => row.IsUnlabelled).Select(span => (SampleAt(span.OnsetSeconds, start), SampleAt(span.EndSeconds, start)))]);

    private static int SampleAt(double seconds, TimeSpan start) => (int)Math.Round((seconds - start.TotalSeconds) * SpikeSettings.RateHz);
}
