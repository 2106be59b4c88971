using StreamDetect.Detection;
using StreamDetect.Training.Data;

namespace StreamDetect.Training.Seizures;

/// <summary>Draws epochs from a corpus of any size in one pass, and never holds more than it was asked for.</summary>
internal static class EpochSampler
{
    /// <summary>A recording that lacks the model's channels is passed over.</summary>
    public static List<Epoch> Sample(
        IReadOnlyList<LabelledRecording> recordings, ModelInput input, int mostOfEachKind, Random random, Action<double> progress, CancellationToken cancellation)
    {
        var kept = Enum.GetValues<EpochKind>().ToDictionary(kind => kind, _ => new Reservoir<Epoch>(mostOfEachKind));
        var neededChannels = input.CountNeededChannels();
        foreach (var (index, recording) in recordings.Index())
        {
            cancellation.ThrowIfCancellationRequested();
            progress((double)index / recordings.Count);
            using var source = recording.Open();
            if (input.WhyUnusable(source.Layout) is null)
            {
                new WindowCutter(input, source.Layout, window => Offer(recording, window)).Run(source);
            }
        }

        return [.. kept.Values.SelectMany(reservoir => reservoir.Items)];

        void Offer(LabelledRecording recording, WindowCutter window)
        {
            int[] usable = [.. Enumerable.Range(0, window.Channels.Count).Where(window.IsUsable)];
            if (usable.Length >= neededChannels && Epoch.KindOf(recording.Events, window.Start, window.End) is { } kind)
            {
                kept[kind].Offer(random.NextDouble(), () => new Epoch([.. usable.Select(channel => Copy(window, channel, input))], kind, recording.Patient));
            }
        }
    }

    private static float[] Copy(WindowCutter window, int channel, ModelInput input)
    {
        var samples = new float[input.WindowSamples];
        window.CopyTo(channel, samples);
        return samples;
    }
}
