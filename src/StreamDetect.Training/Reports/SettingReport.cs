using StreamDetect.Detection.Scoring;
using StreamDetect.Training.Evaluation;

namespace StreamDetect.Training.Reports;

/// <summary>One method at one named sensitivity. SzCORE's figures are pooled over recordings.</summary>
internal sealed record SettingReport(
    string Name,
    Figures Alarms,
    IReadOnlyList<double> DelaysSeconds,
    EpochCounts Epochs,
    Tally SzcoreEvent,
    Tally SzcoreSample,
    IReadOnlyList<DatasetRow> Datasets,
    IReadOnlyList<PatientRow> Patients)
{
    public static SettingReport Of(string name, IReadOnlyList<PatientOutcome> outcomes)
    {
        var all = Outcome.Sum(outcomes.Select(one => one.Outcome));
        PatientOutcome[] sorted = [.. outcomes.OrderBy(one => one.Dataset, StringComparer.Ordinal).ThenBy(one => one.Patient, StringComparer.Ordinal)];
        return new SettingReport(
            name,
            Figures.Of(outcomes),
            [.. all.Alarms.DelaysSeconds.Order()],
            all.Epochs,
            all.Event,
            all.Sample,
            [.. sorted.GroupBy(one => one.Dataset, (dataset, own) => new DatasetRow(dataset, Figures.Of(own)))],
            [.. sorted.Select(one => new PatientRow(one.Dataset, one.Patient, one.Fold, one.Threshold, one.Outcome.Alarms))]);
    }
}

internal sealed record DatasetRow(string Dataset, Figures Alarms);

internal sealed record PatientRow(string Dataset, string Patient, int Fold, double Threshold, AlarmTally Alarms);
