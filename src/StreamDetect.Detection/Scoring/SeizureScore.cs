using System.Globalization;
using StreamDetect.Recordings;

namespace StreamDetect.Detection.Scoring;

/// <summary>One recording's seizures, scored as in Dan and others, "SzCORE".</summary>
/// <param name="Event">Counts seizures and alarms.</param>
/// <param name="Sample">Counts seconds.</param>
public readonly record struct SeizureScore(Tally Event, Tally Sample)
{
    private const double SampleRateHz = 1;
    private const double EventRateHz = 10;

    /// <summary>Scores the times as they are.</summary>
    internal static SeizureScore Direct(IEnumerable<Interval> reference, IEnumerable<Interval> hypothesis, double recordingSeconds, ScoringRules? rules = null)
    {
        rules ??= new ScoringRules();
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(rules.LongestEventSeconds);
        ArgumentOutOfRangeException.ThrowIfNegative(recordingSeconds);
        List<Interval> truth = Interval.Join(reference, gap => gap < 0), detected = Interval.Join(hypothesis, gap => gap < 0);
        return new SeizureScore(ScoreEvents(truth, detected, recordingSeconds, rules), ScoreSamples(truth, detected, recordingSeconds));
    }

    /// <summary>
    /// Scores the seizure rows as SzCORE's evaluation does, which cuts every time to a whole second first.
    /// Only these figures compare with published ones.
    /// </summary>
    public static SeizureScore Benchmark(IEnumerable<RecordingEvent> reference, IEnumerable<RecordingEvent> hypothesis, double recordingSeconds) =>
        Benchmark(reference, hypothesis, recordingSeconds, null);

    internal static SeizureScore Benchmark(IEnumerable<RecordingEvent> reference, IEnumerable<RecordingEvent> hypothesis, double recordingSeconds, ScoringRules? rules)
    {
        var seconds = WholeSeconds(recordingSeconds);
        return Direct(Cut(reference), Cut(hypothesis), seconds, rules);

        IEnumerable<Interval> Cut(IEnumerable<RecordingEvent> rows) => new Mask(
            rows.Where(row => row.IsSeizure)
                .Select(row => new Interval(WholeSeconds(row.OnsetSeconds), Math.Floor(AsWritten(row.OnsetSeconds) + AsWritten(row.DurationSeconds)))),
            seconds,
            SampleRateHz).Events;
    }

    internal static double WholeSeconds(double seconds) => Math.Floor(AsWritten(seconds));

    // Two decimals. Only eighths can be exact ties, which Python takes to the even digit.
    private static double AsWritten(double seconds) => double.IsInteger(seconds * 8)
        ? Math.Round(seconds * 100) / 100
        : double.Parse(seconds.ToString("F2", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private static Tally ScoreSamples(List<Interval> reference, List<Interval> hypothesis, double recordingSeconds)
    {
        Mask truth = new(reference, recordingSeconds, SampleRateHz), detected = new(hypothesis, recordingSeconds, SampleRateHz);
        var both = truth.Events.Sum(detected.SetCellsIn);
        return new Tally(truth.SetCells, both, detected.SetCells - both, truth.Seconds);
    }

    private static Tally ScoreEvents(List<Interval> reference, List<Interval> hypothesis, double recordingSeconds, ScoringRules rules)
    {
        List<Interval> seizures = [.. Pieces(reference, rules)], alarms = [.. Pieces(hypothesis, rules)];
        var alarmed = new Mask(alarms, recordingSeconds, EventRateHz);
        var found = seizures
            .Select(seizure => new Interval(Math.Max(0, seizure.Start - rules.ToleranceBeforeSeconds), Math.Min(alarmed.Seconds, seizure.End + rules.ToleranceAfterSeconds)))
            .Where(extended => alarmed.SetCellsIn(extended) / EventRateHz / extended.Length > rules.MinimumOverlap + 1e-6)
            .ToList();
        var explained = new Mask(found, recordingSeconds, EventRateHz);
        return new Tally(seizures.Count, found.Count, alarms.Count(alarm => explained.SetCellsIn(alarm) == 0), alarmed.Seconds);
    }

    private static IEnumerable<Interval> Pieces(List<Interval> events, ScoringRules rules)
    {
        foreach (var merged in Interval.Join(events, gap => gap < rules.MergeGapSeconds))
        {
            var start = merged.Start;
            for (; merged.End - start > rules.LongestEventSeconds; start += rules.LongestEventSeconds)
            {
                yield return new Interval(start, start + rules.LongestEventSeconds);
            }

            yield return merged with { Start = start };
        }
    }
}
