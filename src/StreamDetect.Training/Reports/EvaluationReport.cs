using System.Text.Json.Serialization;
using StreamDetect.Training.Evaluation;

namespace StreamDetect.Training.Reports;

/// <summary>All that `evaluate` measured. The JSON is this record, and the page is drawn from it alone.</summary>
internal sealed record EvaluationReport(int Seed, int Folds, IReadOnlyDictionary<string, int> Sizes, IReadOnlyList<MethodReport> Methods)
{
    [JsonPropertyOrder(-1)]
    public int FormatVersion { get; } = 1;
}

/// <param name="Name">As --method takes it.</param>
/// <param name="Description">From its card.</param>
/// <param name="Montage">From its card.</param>
/// <param name="Unscored">The recordings that it cannot run on.</param>
/// <param name="Settings">Its cross-validation, at each named sensitivity.</param>
/// <param name="Curve">The same scores, at every threshold.</param>
internal sealed record MethodReport(
    string Name, string? Description, string Montage, IReadOnlyList<UnscoredRecording> Unscored, IReadOnlyList<SettingReport> Settings, IReadOnlyList<TradeOffStep> Curve)
{
    /// <summary>Null for line length itself, and when it was not run.</summary>
    public Comparison? AgainstLineLength { get; init; }

    public IReadOnlyList<TransferReport> AcrossDatasets { get; init; } = [];

    /// <summary>Further checks. A table here appears in the JSON and on the page.</summary>
    public IReadOnlyList<ReportTable> Tables { get; init; } = [];

    [JsonIgnore]
    public SettingReport Standard => Settings.Single(setting => setting.Name == Sensitivity.Standard.Name);
}

/// <param name="Dataset">The one left out of training.</param>
/// <param name="Settings">Empty when there is a reason.</param>
/// <param name="WhyNotMeasured">Why the other datasets could not give a model.</param>
internal sealed record TransferReport(string Dataset, IReadOnlyList<SettingReport> Settings, string? WhyNotMeasured = null);

/// <summary>Every cell is plain text.</summary>
internal sealed record ReportTable(string Title, string Note, IReadOnlyList<string> Columns, IReadOnlyList<IReadOnlyList<string>> Rows);
