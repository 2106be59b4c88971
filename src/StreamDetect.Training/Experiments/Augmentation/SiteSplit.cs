using StreamDetect.Signal;
using StreamDetect.Training.Classifiers;
using StreamDetect.Training.Diffusion;
using StreamDetect.Training.Discharges;

namespace StreamDetect.Training.Experiments;

/// <summary>One seed's windows. No patient is in two of the parts.</summary>
/// <param name="Test">Other patients of the training site.</param>
/// <param name="OtherSite">All of the second site, which only ever tests.</param>
internal sealed record SiteSplit(DischargeWindow[] Training, DischargeWindow[] Validation, DischargeWindow[] Test, DischargeWindow[] OtherSite)
{
    /// <summary>The positive share of the paper's real training set.</summary>
    private const double MostPositiveShare = 0.22;

    private const int Parts = 5;

    public IEnumerable<DischargeWindow> HeldOut => [.. Validation, .. Test, .. OtherSite];

    public static SiteSplit Draw(IReadOnlyList<DischargeWindow> site, IReadOnlyList<DischargeWindow> otherSite, Random random)
    {
        if (site.Select(PatientName.Of).Intersect(otherSite.Select(PatientName.Of)).FirstOrDefault() is { } shared)
        {
            throw new StreamDetectException($"{shared} is in both sites. If these are two people, give the datasets' folders different names.");
        }

        if (PatientParts.Count(site.Where(window => window.IsPositive)) is var marked and < 3)
        {
            throw new StreamDetectException($"The first site needs 3 patients with marks, to train, validate and test, and has {marked}.");
        }

        var parts = PatientParts.Deal(site, Parts, window => window.IsPositive, random);
        var classes = parts.Skip(2).SelectMany(part => part).ToLookup(window => window.IsPositive);
        var most = (int)Math.Ceiling(classes[false].Count() * MostPositiveShare / (1 - MostPositiveShare));
        var split = new SiteSplit([.. classes[true].Drawn(most, random), .. classes[false]], parts[1], parts[0], [.. otherSite]);
        ClassifierTrainer.RequireBothClasses(split.Training, "training");
        ClassifierTrainer.RequireBothClasses(split.Validation, "validation");
        ClassifierTrainer.RequireBothClasses(split.Test, "test");
        ClassifierTrainer.RequireBothClasses(split.OtherSite, "second site's");
        return split;
    }
}
