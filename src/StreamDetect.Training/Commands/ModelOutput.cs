using StreamDetect.Detection;
using StreamDetect.Signal;

namespace StreamDetect.Training.Commands;

/// <summary>Where a model goes, and what its card says of its origin.</summary>
internal sealed record ModelOutput(string Path, OutputFolder Folder, IReadOnlyList<DataCredit> Credits, IReadOnlyList<string> Limits)
{
    /// <summary>Set for a model of one bed's patient.</summary>
    public string? AdmissionId { get; init; }

    /// <summary>Adds the credits and limits. A dataset without a credit is still listed.</summary>
    public ModelCard Complete(ModelCard card, IEnumerable<string> datasets) => card with
    {
        AdmissionId = AdmissionId ?? card.AdmissionId,
        TrainingData = [.. Credits, .. datasets.Except(Credits.Select(credit => credit.Name)).Select(name => new DataCredit(name, "not stated", "not stated"))],
        Limits = ["Research software, not a certified medical device.", .. card.Limits, .. Limits],
    };

    public static void PrintResults(ModelCard card)
    {
        foreach (var result in card.Results)
        {
            Console.WriteLine(PlainText.OneLine($"{result.Name}: {result.Value} ({result.Method})"));
        }
    }
}
