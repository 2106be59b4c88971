using StreamDetect.CommandLine;
using StreamDetect.Signal;
using StreamDetect.Training.Data;
using StreamDetect.Training.Reports;
using StreamDetect.Training.Robustness;
using StreamDetect.Training.Seizures;

namespace StreamDetect.Training.Evaluation;

/// <summary>Measures one method after another on the same folds.</summary>
internal sealed class MethodEvaluation(
    IReadOnlyList<LabelledRecording> recordings, int mostFolds, int seed, bool acrossDatasets, string? hardshipsOn, CancellationToken cancellation)
{
    public LabelledRecording[][] Folds { get; } = CrossValidation.Deal(recordings, mostFolds, seed);

    public MethodReport Run(string name, ISeizureMethod method)
    {
        var prepared = Terminal.WithProgress($"{name}: reading", progress => method.Prepare(recordings, seed, progress, cancellation));
        var unscored = UnscoredRecording.Find(name, prepared.Card.Input, recordings);
        var models = new List<TrainedModel>();
        var validation = Terminal.WithProgress($"{name}: cross-validating", progress => CrossValidation.Run(prepared, Folds, progress, cancellation, models.Add));
        var datasets = recordings.Select(recording => recording.Dataset).Distinct();
        return new MethodReport(name, prepared.Card.Description, prepared.Card.Input.Montage, unscored, Settings(prepared, validation.At, validation.AtThreshold), TradeOff.Curve(validation.Patients))
        {
            AcrossDatasets = acrossDatasets ? [.. datasets.Select(dataset => Transfer(name, prepared, dataset))] : [],
            Tables = hardshipsOn is null ? [] : [Hardships(name, hardshipsOn, prepared, models, validation)],
        };
    }

    /// <summary>The named sensitivities, and the published threshold of a method that has one.</summary>
    private static List<SettingReport> Settings(PreparedMethod method, Func<double, List<PatientOutcome>> atBudget, Func<int, List<PatientOutcome>> atThreshold) =>
    [
        .. Sensitivity.All.Select(setting => SettingReport.Of(setting.Name, atBudget(setting.FalseAlarmsPerHour))),
        .. method.HasPublishedThreshold ? [SettingReport.Of(Sensitivity.Published, atThreshold(Thresholds.Even))] : Array.Empty<SettingReport>(),
    ];

    private ReportTable Hardships(string name, string dataset, PreparedMethod method, List<TrainedModel> models, CrossValidation validation)
    {
        List<HeldOutSeizures> folds =
        [
            .. Folds.Select((fold, index) => new HeldOutSeizures(
                [.. fold.Where(recording => recording.Dataset == dataset && recording.HasSeizure)],
                models[index].Load(PatientSweep.WithoutThreshold(method.Card)),
                Thresholds.All[validation.ThresholdFor(index, Sensitivity.Standard.FalseAlarmsPerHour)])),
        ];
        try
        {
            return Terminal.WithProgress($"{name}: hardships", progress => HardshipCheck.Run(dataset, folds, progress, cancellation));
        }
        finally
        {
            folds.ForEach(fold => fold.Model.Dispose());
        }
    }

    private TransferReport Transfer(string name, PreparedMethod method, string dataset)
    {
        try
        {
            var transfer = Terminal.WithProgress($"{name}: without {dataset}", progress => DatasetTransfer.Run(method, recordings, dataset, mostFolds, seed, progress, cancellation));
            return new TransferReport(dataset, Settings(method, transfer.At, transfer.AtThreshold));
        }
        catch (StreamDetectException fault)
        {
            Terminal.Warn($"{name} is not measured without {dataset}: {fault.Message}");
            return new TransferReport(dataset, [], fault.Message);
        }
    }
}
