using MathNet.Numerics.Statistics;
using StreamDetect.Training.Data;
using StreamDetect.Training.Evaluation;

namespace StreamDetect.Training.Patients;

/// <summary>What the current model and a new one did on the same recordings, one tally for each recording.</summary>
internal sealed record HeadToHead(IReadOnlyList<(AlarmTally Current, AlarmTally New)> Recordings)
{
    // A window is scored every second, so less is no gain that a ward could feel.
    private const double LeastGainSeconds = 0.5;

    // Fewer false alarms are worth a window's step, and no more.
    private const double MostLossSeconds = 1.5;

    public AlarmTally Current => AlarmTally.Sum(Recordings.Select(pair => pair.Current));

    public AlarmTally New => AlarmTally.Sum(Recordings.Select(pair => pair.New));

    /// <summary>Seizures that only the current model found.</summary>
    public int Lost => Recordings.Sum(pair => Math.Max(0, pair.Current.Found - pair.New.Found));

    /// <summary>Through the bedside's pipeline, each model at its own threshold of that sensitivity.</summary>
    public static HeadToHead Measure(CardedModel current, CardedModel candidate, IReadOnlyList<LabelledRecording> recordings, string? sensitivity, CancellationToken cancellation) =>
        new([.. Tally(current, recordings, sensitivity, cancellation).Zip(Tally(candidate, recordings, sensitivity, cancellation))]);

    public static HeadToHead Sum(IEnumerable<HeadToHead> comparisons) => new([.. comparisons.SelectMany(one => one.Recordings)]);

    private static AlarmTally[] Tally(CardedModel carded, IEnumerable<LabelledRecording> recordings, string? sensitivity, CancellationToken cancellation)
    {
        using var model = carded.LoadForSweeping();
        var threshold = carded.Card.Seizure!.ThresholdFor(sensitivity);
        return [.. recordings.Select(recording => RecordingScores.Measure(model, recording, cancellation).At(threshold).Alarms)];
    }

    public static double? MedianDelay(AlarmTally tally) => tally.DelaysSeconds.Count == 0 ? null : tally.DelaysSeconds.Median();

    public static string Describe(AlarmTally tally) =>
        $"found {tally.Found} of {tally.Seizures} seizures, false alarms {tally.FalseAlarms} in {tally.QuietHours:0.00} h ({tally.FalseAlarmsPerHour ?? 0:0.00} an hour), "
        + (MedianDelay(tally) is { } delay ? $"median delay {delay:0.0} s" : "no delay to measure");

    /// <summary>Better means worse in nothing, and better in something.</summary>
    public Verdict Judge()
    {
        if (Recordings.Count == 0)
        {
            return new(false, "nothing could be held out, so the new model is untested. Label another seizure or false alarm, and train again");
        }

        var fewerFalseAlarms = Current.FalseAlarms - New.FalseAlarms;

        // Only seizures that both found: one more that is found late must not count against a model.
        var alike = new HeadToHead([.. Recordings.Where(pair => pair.Current.DelaysSeconds.Count == pair.New.DelaysSeconds.Count)]);
        var sooner = MedianDelay(alike.Current) - MedianDelay(alike.New) ?? 0;
        string?[] losses =
        [
            Lost > 0 ? $"misses {Lost} of the seizures that the current model finds" : null,
            fewerFalseAlarms < 0 ? $"raises more false alarms ({New.FalseAlarms} against {Current.FalseAlarms})" : null,
            -sooner >= MostLossSeconds ? $"alarms {-sooner:0.0} s later" : null,
        ];
        string?[] gains =
        [
            New.Found > Current.Found ? $"finds more seizures ({New.Found} against {Current.Found})" : null,
            fewerFalseAlarms > 0 ? $"raises fewer false alarms ({New.FalseAlarms} against {Current.FalseAlarms})" : null,
            sooner >= LeastGainSeconds ? $"alarms {sooner:0.0} s sooner" : null,
        ];
        return losses.Any(loss => loss is not null) ? new(false, $"it {Joined(losses)}")
            : !gains.Any(gain => gain is not null) ? new(false, "it is no better than the current model")
            : Current.Seizures == 0 ? new(true, $"it {Joined(gains)}. No seizure could be held out, so none was there to lose")
            : new(true, $"it loses no seizure, and {Joined(gains)}");

        static string Joined(string?[] parts) => string.Join(" and ", parts.OfType<string>());
    }
}

internal sealed record Verdict(bool IsRecommended, string Reason)
{
    public override string ToString() => $"{(IsRecommended ? "Recommended" : "Not recommended")}: {Reason}.";
}
