using System.Text.Json.Serialization;

namespace StreamDetect.Detection;

public enum ModelTask
{
    Seizure,
    Spike,
}

/// <summary>The JSON in a model's metadata. It sets up the pipeline, and says where the model came from and how well it did.</summary>
public sealed record ModelCard
{
    internal const int CurrentFormatVersion = 1;

    [JsonRequired]
    public int FormatVersion { get; init; } = CurrentFormatVersion;

    public required string Name { get; init; }

    public required ModelTask Task { get; init; }

    public string? Description { get; init; }

    /// <summary>The admission whose patient it was trained for. The daemon assigns it to no other.</summary>
    public string? AdmissionId { get; init; }

    public required ModelInput Input { get; init; }

    /// <summary>Present when the task is <see cref="ModelTask.Seizure"/>.</summary>
    public SeizureRule? Seizure { get; init; }

    /// <summary>Present when the task is <see cref="ModelTask.Spike"/>.</summary>
    public SpikeRule? Spike { get; init; }

    public IReadOnlyList<DataCredit> TrainingData { get; init; } = [];

    public IReadOnlyList<MeasuredResult> Results { get; init; } = [];

    public IReadOnlyList<string> Limits { get; init; } = [];

    /// <exception cref="Signal.StreamDetectException">The text is no valid card. The message lists every fault.</exception>
    public static ModelCard FromJson(string json) => CardJson.Read(json);

    public string ToJson() => CardJson.Write(this);
}

public sealed record DataCredit(string Name, string Credit, string Licence);

/// <param name="Name">What was measured, with its unit.</param>
/// <param name="Value">The figure.</param>
/// <param name="Method">On which data, and how.</param>
/// <param name="Low">The lower end of its 95% interval.</param>
/// <param name="High">The upper end of its 95% interval.</param>
public sealed record MeasuredResult(string Name, double Value, string Method, double? Low = null, double? High = null);
