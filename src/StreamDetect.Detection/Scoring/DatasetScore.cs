using StreamDetect.Recordings;

namespace StreamDetect.Detection.Scoring;

/// <param name="Subject">Recordings of one subject are summed before the means are taken.</param>
/// <param name="Reference">The true events. It must give the recording's length.</param>
/// <param name="Hypothesis">The detections. Null counts as none.</param>
public sealed record ScoredRecording(string Subject, EventsFile Reference, EventsFile? Hypothesis)
{
    /// <summary>SzCORE takes a hypothesis of another length to be for another recording, and counts no detections.</summary>
    public bool LengthsDiffer => Hypothesis?.RecordingSeconds is { } seconds && SeizureScore.WholeSeconds(seconds) != SeizureScore.WholeSeconds(Seconds);

    internal double Seconds => Reference.RecordingSeconds ?? throw new InvalidOperationException("The reference does not give the recording's length.");

    internal IReadOnlyList<RecordingEvent> Detections => Hypothesis is null || LengthsDiffer ? [] : Hypothesis.Events;
}

/// <summary>Many recordings, scored in benchmark mode.</summary>
/// <param name="Event">Seizures and alarms.</param>
/// <param name="Sample">Seconds of seizure.</param>
/// <param name="Spike">Null unless some file has spike rows.</param>
public sealed record DatasetScore(SubjectTallies Event, SubjectTallies Sample, SubjectTallies? Spike)
{
    public static DatasetScore Of(IReadOnlyList<ScoredRecording> recordings)
    {
        var seizures = recordings.Select(one => SeizureScore.Benchmark(one.Reference.Events, one.Detections, one.Seconds)).ToArray();
        var hasSpikes = recordings.Any(one => one.Reference.Spikes.Any() || one.Hypothesis?.Spikes.Any() == true);
        return new DatasetScore(
            BySubject(seizures.Select(score => score.Event)),
            BySubject(seizures.Select(score => score.Sample)),
            hasSpikes ? BySubject(recordings.Select(one => SpikeScore.Of(one.Reference.Events, one.Detections, one.Seconds))) : null);

        SubjectTallies BySubject(IEnumerable<Tally> tallies) =>
            new(recordings.Zip(tallies).GroupBy(pair => pair.First.Subject, pair => pair.Second).ToDictionary(subject => subject.Key, Tally.Sum));
    }
}

public sealed record SubjectTallies(IReadOnlyDictionary<string, Tally> Subjects)
{
    public Tally Pooled => Tally.Sum(Subjects.Values);

    /// <summary>The mean and population standard deviation of a ratio, over the subjects that have it.</summary>
    public (double Mean, double Deviation)? OverSubjects(Func<Tally, double?> ratio)
    {
        double[] values = [.. Subjects.Values.Select(ratio).OfType<double>()];
        if (values.Length == 0)
        {
            return null;
        }

        var mean = values.Average();
        return (mean, Math.Sqrt(values.Average(value => (value - mean) * (value - mean))));
    }
}
