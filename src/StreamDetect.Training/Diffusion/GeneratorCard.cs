using System.Text.Json;
using StreamDetect.Detection;
using StreamDetect.Signal;
using StreamDetect.Training.Discharges;

namespace StreamDetect.Training.Diffusion;

/// <summary>One person. Many datasets have a sub-01, so the dataset is part of the name.</summary>
internal sealed record PatientName(string Dataset, string Patient)
{
    public static PatientName Of(DischargeWindow window) => new(window.Dataset, window.Patient);

    public override string ToString() => $"{Patient} of {Dataset}";
}

/// <summary>The JSON in a generator's metadata: how to sample from it, and whose EEG it has seen.</summary>
/// <param name="Peak">The bound on a sample while it is denoised: nine in ten training windows stay within it.</param>
internal sealed record GeneratorCard(
    int FormatVersion, string EventType, double RateHz, int WindowSamples, float Peak, LinearBetas Schedule, GeneratorSettings Settings, int Seed, IReadOnlyList<PatientName> Patients)
{
    public const int CurrentFormatVersion = 1;

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web) { RespectNullableAnnotations = true, RespectRequiredConstructorParameters = true };

    public IReadOnlyList<DataCredit> TrainingData { get; init; } = [];

    public IReadOnlyList<string> Limits { get; init; } = [];

    public SampleQuality? Quality { get; init; }

    public static GeneratorCard FromJson(string json)
    {
        try
        {
            if (JsonSerializer.Deserialize<Versioned>(json, Json)?.FormatVersion is not CurrentFormatVersion and var version)
            {
                throw new StreamDetectException($"its format is {version}, and this release reads format {CurrentFormatVersion}");
            }

            var card = JsonSerializer.Deserialize<GeneratorCard>(json, Json)!;
            return card is { WindowSamples: > 1 and <= 65_536, Peak: > 0, Schedule: { Steps: > 1 and <= 10_000, First: > 0 and < 1, Last: > 0 and < 1 }, Settings.SamplingSteps: > 0 }
                && card.Settings.SamplingSteps <= card.Schedule.Steps && EventTypes.Positive.Contains(card.EventType)
                ? card
                : throw new StreamDetectException("its event type, window, peak, schedule or sampling steps are out of range");
        }
        catch (JsonException fault)
        {
            throw new StreamDetectException($"its metadata cannot be read: {fault.Message}", fault);
        }
    }

    public string ToJson() => JsonSerializer.Serialize(this, Json);

    /// <summary>What a generator has seen shows in its samples, so a score on those patients would flatter.</summary>
    public void RequireUnseen(IEnumerable<DischargeWindow> heldOut)
    {
        if (heldOut.Select(PatientName.Of).Intersect(Patients).FirstOrDefault() is { } seen)
        {
            throw new StreamDetectException($"The {EventType} generator was trained on {seen}, who therefore cannot validate or test its samples.");
        }
    }

    private sealed record Versioned(int FormatVersion);
}
