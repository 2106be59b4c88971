using StreamDetect.Detection;
using StreamDetect.Training.Data;

namespace StreamDetect.Training.Evaluation;

/// <summary>One patient's outcome at each of the <see cref="Thresholds"/>. Its size does not grow with the hours recorded.</summary>
internal sealed record PatientSweep(string Dataset, string Patient, IReadOnlyList<Outcome> Outcomes)
{
    /// <summary>A card under which every window is a detection, so that one run serves every threshold.</summary>
    public static ModelCard WithoutThreshold(ModelCard card) => card with { Seizure = card.Seizure! with { Threshold = 0 } };

    /// <param name="model">Loaded with <see cref="WithoutThreshold"/>.</param>
    /// <param name="recordings">One that lacks the model's channels counts as a recording without detections.</param>
    /// <param name="cancellation">Stops the run.</param>
    public static List<PatientSweep> Measure(DetectionModel model, IEnumerable<LabelledRecording> recordings, CancellationToken cancellation) =>
    [
        .. recordings.GroupBy(recording => (recording.Dataset, recording.Patient)).ToArray().AsParallel().AsOrdered().WithCancellation(cancellation).Select(own =>
            new PatientSweep(
                own.Key.Dataset,
                own.Key.Patient,
                ShareRepeats(own.Select(recording => RecordingScores.Measure(model, recording, cancellation).Sweep())
                    .Aggregate((sum, next) => [.. sum.Zip(next, (left, right) => Outcome.Sum([left, right]))])))),
    ];

    /// <summary>Most neighbouring thresholds give the same outcome, and a corpus has hundreds of patients.</summary>
    private static Outcome[] ShareRepeats(Outcome[] outcomes)
    {
        for (var index = 1; index < outcomes.Length; index++)
        {
            var (last, next) = (outcomes[index - 1], outcomes[index]);
            if (last.Alarms.DelaysSeconds.SequenceEqual(next.Alarms.DelaysSeconds) && last == next with { Alarms = next.Alarms with { DelaysSeconds = last.Alarms.DelaysSeconds } })
            {
                outcomes[index] = last;
            }
        }

        return outcomes;
    }
}
