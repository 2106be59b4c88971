using StreamDetect.Signal;
using StreamDetect.Training.Data;
using StreamDetect.Training.Seizures;

namespace StreamDetect.Training.Evaluation;

/// <summary>One dataset, scored by a model and at thresholds that none of its patients had a part in.</summary>
/// <param name="Inside">The cross-validation among the other patients.</param>
/// <param name="Tested">The dataset's own patients.</param>
internal sealed record DatasetTransfer(CrossValidation Inside, IReadOnlyList<PatientSweep> Tested)
{
    /// <exception cref="StreamDetectException">The other patients have too few seizures to train on.</exception>
    public static DatasetTransfer Run(
        PreparedMethod method, IReadOnlyList<LabelledRecording> recordings, string dataset, int folds, int seed, Action<double> progress, CancellationToken cancellation)
    {
        LabelledRecording[] tested = [.. recordings.Where(recording => recording.Dataset == dataset)];
        var patients = tested.Select(recording => recording.Patient).ToHashSet();
        var dealt = CrossValidation.Deal([.. recordings.Where(recording => !patients.Contains(recording.Patient))], folds, seed);
        var without = method with { Train = (heldOut, trainingProgress) => method.Train(heldOut.Concat(patients).ToHashSet(), trainingProgress) };
        var lastShare = 1.0 / (dealt.Length + 1);
        var inside = CrossValidation.Run(without, dealt, share => progress(share * (1 - lastShare)), cancellation);
        return new DatasetTransfer(inside, CrossValidation.Run(method, [tested], share => progress(1 - ((1 - share) * lastShare)), cancellation).Patients);
    }

    public List<PatientOutcome> At(double falseAlarmsPerHour) => AtThreshold(Thresholds.Choose(Inside.Patients, falseAlarmsPerHour));

    public List<PatientOutcome> AtThreshold(int threshold) => new CrossValidation([Tested]).AtThreshold(threshold);
}
