using StreamDetect.Detection;
using StreamDetect.Training.Data;

namespace StreamDetect.Training.Seizures;

/// <summary>
/// Draws epochs from a corpus of any size in one pass, and never holds more than it was asked for.
/// Every epoch gets a random rank, and each kind keeps its lowest.
/// </summary>
internal static class EpochSampler
{
    /// <param name="recordings">The corpus. A recording that lacks the model's channels is passed over.</param>
    /// <param name="input">The windows to cut.</param>
    /// <param name="mostOfEachKind">The most epochs of one <see cref="EpochKind"/>.</param>
    /// <param name="random">Gives the ranks.</param>
    /// <param name="cancellation">Checked between recordings.</param>
    /// <returns>In order of rank, so that any front part is a fair sample.</returns>
    public static List<Epoch> Sample(IEnumerable<LabelledRecording> recordings, ModelInput input, int mostOfEachKind, Random random, CancellationToken cancellation)
    {
        var kept = Enum.GetValues<EpochKind>().ToDictionary(kind => kind, _ => new PriorityQueue<Epoch, double>());
        foreach (var recording in recordings)
        {
            cancellation.ThrowIfCancellationRequested();
            using var source = recording.Open();
            if (input.WhyUnusable(source.Layout) is null)
            {
                new WindowCutter(input, source.Layout, window => Offer(recording, window)).Run(source);
            }
        }

        return [.. kept.Values.SelectMany(queue => queue.UnorderedItems).OrderByDescending(entry => entry.Priority).Select(entry => entry.Element)];

        void Offer(LabelledRecording recording, WindowCutter window)
        {
            int[] usable = [.. Enumerable.Range(0, window.Channels.Count).Where(window.IsUsable)];
            if (usable.Length < input.CountNeededChannels() || Epoch.KindOf(recording.Events, window.Start, window.End) is not { } kind)
            {
                return;
            }

            // The queue gives up its smallest priority first, so a low rank is a high priority.
            var (queue, priority) = (kept[kind], -random.NextDouble());
            if (queue.Count == mostOfEachKind && queue.TryPeek(out _, out var worst) && priority <= worst)
            {
                return;
            }

            queue.Enqueue(new Epoch([.. usable.Select(channel => Copy(window, channel, input))], kind, recording.Patient), priority);
            if (queue.Count > mostOfEachKind)
            {
                queue.Dequeue();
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
