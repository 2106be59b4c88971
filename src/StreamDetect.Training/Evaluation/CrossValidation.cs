using StreamDetect.Signal;
using StreamDetect.Training.Data;
using StreamDetect.Training.Seizures;

namespace StreamDetect.Training.Evaluation;

internal sealed record PatientOutcome(string Dataset, string Patient, int Fold, double Threshold, Outcome Outcome);

/// <summary>Every patient, scored by a model that never saw them.</summary>
internal sealed record CrossValidation(IReadOnlyList<IReadOnlyList<PatientSweep>> Folds)
{
    public IReadOnlyList<PatientSweep> Patients => [.. Folds.SelectMany(fold => fold)];

    /// <summary>Up to the folds asked for, and no more than there are patients with seizures.</summary>
    public static LabelledRecording[][] Deal(IReadOnlyList<LabelledRecording> recordings, int folds, int seed)
    {
        var patients = recordings.Where(recording => recording.HasSeizure).DistinctBy(recording => recording.Patient).Count();
        return patients >= 2
            ? PatientFolds.Deal(recordings, Math.Min(folds, patients), recording => recording.HasSeizure, seed)
            : throw new StreamDetectException($"A threshold is chosen on patients that a model has not seen, so two or more must have seizures. The data has {patients}.");
    }

    /// <param name="method">Trained once for each fold, without that fold's patients.</param>
    /// <param name="folds">Whole patients each.</param>
    /// <param name="progress">The share done.</param>
    /// <param name="cancellation">Stops the run.</param>
    /// <param name="keep">Gets each fold's model in turn, for further checks on that fold's patients.</param>
    public static CrossValidation Run(
        PreparedMethod method, LabelledRecording[][] folds, Action<double> progress, CancellationToken cancellation, Action<TrainedModel>? keep = null) => new(
    [
        .. folds.Select((fold, index) =>
        {
            var trained = method.Train(fold.Select(recording => recording.Patient).ToHashSet(), share => progress((index + share) / folds.Length));
            using var model = trained.Load(PatientSweep.WithoutThreshold(method.Card));
            keep?.Invoke(trained);
            return PatientSweep.Measure(model, fold, cancellation);
        }),
    ]);

    /// <summary>A fold's threshold comes from the other folds' patients alone.</summary>
    public int ThresholdFor(int fold, double falseAlarmsPerHour) =>
        Thresholds.Choose([.. Folds.Where((_, other) => other != fold).SelectMany(patients => patients)], falseAlarmsPerHour);

    public List<PatientOutcome> At(double falseAlarmsPerHour) => Outcomes(fold => ThresholdFor(fold, falseAlarmsPerHour));

    /// <summary>For a threshold that was fixed beforehand.</summary>
    public List<PatientOutcome> AtThreshold(int threshold) => Outcomes(_ => threshold);

    private List<PatientOutcome> Outcomes(Func<int, int> thresholdOfFold) =>
    [
        .. from fold in Folds.Index()
           let threshold = thresholdOfFold(fold.Index)
           from patient in fold.Item
           select new PatientOutcome(patient.Dataset, patient.Patient, fold.Index, Thresholds.All[threshold], patient.Outcomes[threshold]),
    ];
}
