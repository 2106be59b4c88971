using System.Collections.Concurrent;
using Google.Protobuf;
using StreamDetect.Detection;
using StreamDetect.Recordings;
using StreamDetect.Training.Data;
using StreamDetect.Training.Seizures;

namespace StreamDetect.Training.Rhythm;

/// <summary>One window's features, [channels, features]. Labels name no channel, so the label belongs to the bag as a whole.</summary>
internal sealed record Bag(float[] Features, double SecondsIntoSeizure, string Dataset, string Patient, string Recording)
{
    public bool IsSeizure => SecondsIntoSeizure > 0;

    public int Channels => Features.Length / RhythmFeatures.Count;
}

/// <summary>Streams lessons through the feature graph, and keeps a fixed number of bags of each class of each dataset.</summary>
internal static class RhythmSampler
{
    // A window teaches a seizure once it holds this much of one.
    private const double SeizureSecondsNeeded = 5;

    // Onsets are marked late as often as early, and the EEG after a seizure is not yet normal.
    private const double DoubtBeforeSeconds = 3;
    private const double DoubtAfterSeconds = 30;

    public static List<Bag> Sample(IReadOnlyList<Lesson> lessons, ModelInput input, int windowsPerClass, int seed, Action<double> progress, CancellationToken cancellation)
    {
        using var describer = new GraphScorer(RhythmGraph.Features().ToByteArray(), input);
        var kept = new ConcurrentDictionary<(string Dataset, bool IsSeizure), Reservoir<Bag>>();
        var done = 0;
        Parallel.For(0, lessons.Count, new ParallelOptions { CancellationToken = cancellation, MaxDegreeOfParallelism = Environment.ProcessorCount }, index =>
        {
            var (recording, ranks) = (lessons[index].Recording, new Random(unchecked((seed * 1_000_003) + index)));
            Run(lessons[index], describer, input, (window, runner) =>
            {
                if (SecondsIntoSeizure(recording.Events, window.Start.TotalSeconds, window.End.TotalSeconds) is { } seconds)
                {
                    kept.GetOrAdd((recording.Dataset, seconds > 0), _ => new(windowsPerClass))
                        .Offer(ranks.NextDouble(), () => new Bag(runner.Scores.ToArray(), seconds, recording.Dataset, recording.Patient, recording.Name));
                }
            });
            progress((double)Interlocked.Increment(ref done) / lessons.Count);
        });
        return [.. kept.OrderBy(cell => cell.Key.Dataset, StringComparer.Ordinal).ThenBy(cell => cell.Key.IsSeizure).SelectMany(cell => cell.Value.Items)];
    }

    private static void Run(Lesson lesson, GraphScorer describer, ModelInput input, Action<WindowCutter, ChannelRunner> onDescribed)
    {
        using var source = lesson.Recording.Open();
        if (input.WhyUnusable(source.Layout) is not null)
        {
            return;
        }

        var runner = new ChannelRunner(describer, input, input.Derive(source.Layout).Channels.Count);
        using var earlier = lesson.Earlier?.Open();
        if (earlier is not null && earlier.Layout.Labels.SequenceEqual(source.Layout.Labels) && input.WhyUnusable(earlier.Layout) is null)
        {
            new WindowCutter(input, earlier.Layout, window => runner.TryScore(window)).Run(earlier);
        }

        new WindowCutter(input, source.Layout, window =>
        {
            if (runner.TryScore(window))
            {
                onDescribed(window, runner);
            }
        }).Run(source);
    }

    /// <summary>Of the window's end. 0 outside a seizure, and null for a window that should teach nothing.</summary>
    private static double? SecondsIntoSeizure(EventsFile labels, double start, double end)
    {
        if (labels.Seizures.FirstOrDefault(seizure => end >= seizure.OnsetSeconds + SeizureSecondsNeeded && end <= seizure.EndSeconds + 2) is { } under)
        {
            return end - under.OnsetSeconds;
        }

        var isDoubtful = labels.Events.Any(row =>
            (row.IsSeizure || Epoch.IsNeitherClass(row)) && end > row.OnsetSeconds - DoubtBeforeSeconds && start < row.EndSeconds + DoubtAfterSeconds);
        return isDoubtful ? null : 0;
    }
}
