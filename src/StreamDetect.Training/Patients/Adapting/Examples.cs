using StreamDetect.Recordings;
using StreamDetect.Training.Data;
using StreamDetect.Training.Seizures;

namespace StreamDetect.Training.Patients.Adapting;

/// <summary>The rows that one recording teaches with. Their number is bounded, however long it is.</summary>
/// <param name="Onsets">For each seizure, its first seconds on the channels where it shows best.</param>
/// <param name="Ictal">The best channel of windows throughout its seizures.</param>
/// <param name="Background">Any channel of windows that are clear of every seizure.</param>
internal sealed record Examples(IReadOnlyList<float[][]> Onsets, IReadOnlyList<float[]> Ictal, IReadOnlyList<float[]> Background)
{
    public const int MostRows = 1500;

    private const double OnsetFromSeconds = 3;
    private const double OnsetUntilSeconds = 20;
    private const double OnsetChannelShare = 0.25;

    // Onsets are marked late as often as early, and the EEG after a seizure is not yet normal.
    private const double DoubtBeforeSeconds = 3;
    private const double DoubtAfterSeconds = 40;

    public static Examples Read(RowReader reader, LabelledRecording recording, int seed, CancellationToken cancellation)
    {
        RecordingEvent[] seizures = [.. recording.Events.Seizures];
        var (ictal, background, ranks) = (new Reservoir<float[]>(MostRows), new Reservoir<float[]>(MostRows), new Random(seed));
        var onsets = new List<(RecordingEvent Seizure, int Channel, float[] Row)>();
        reader.Read(
            recording,
            (end, channels) =>
            {
                if (seizures.FirstOrDefault(one => end >= one.OnsetSeconds + OnsetFromSeconds && end <= one.EndSeconds + 1) is { } seizure)
                {
                    ictal.Offer(ranks.NextDouble(), () => channels.MaxBy(one => one.Row[RowReader.LogOdds]).Row);
                    onsets.AddRange(end <= seizure.OnsetSeconds + OnsetUntilSeconds ? channels.Select(one => (seizure, one.Channel, one.Row)) : []);
                }
                else if (IsClear(recording.Events, end, DoubtBeforeSeconds, DoubtAfterSeconds))
                {
                    Array.ForEach(channels, one => background.Offer(ranks.NextDouble(), () => one.Row));
                }
            },
            cancellation);
        return new([.. onsets.GroupBy(one => one.Seizure, (_, own) => BestChannels([.. own.GroupBy(one => one.Channel, one => one.Row)]))], [.. ictal.Items], [.. background.Items]);
    }

    /// <summary>Whether a moment lies that far from every seizure, and from every stretch that is neither class.</summary>
    public static bool IsClear(EventsFile labels, double at, double secondsBefore, double secondsAfter) =>
        !labels.Events.Any(row => (row.IsSeizure || Epoch.IsNeitherClass(row)) && at >= row.OnsetSeconds - secondsBefore && at < row.EndSeconds + secondsAfter);

    // Labels name no channel, so the general detector does.
    private static float[][] BestChannels(IGrouping<int, float[]>[] channels) =>
        [.. channels.OrderByDescending(rows => rows.Average(row => row[RowReader.Detector])).Take((int)Math.Ceiling(OnsetChannelShare * channels.Length)).SelectMany(rows => rows)];
}
