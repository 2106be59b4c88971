using StreamDetect.Training.Classifiers;
using StreamDetect.Training.Diffusion;

namespace StreamDetect.Training.Experiments;

internal sealed record AugmentationPlan(GeneratorSettings Generator, ClassifierSettings Classifier, int Seeds, int MostEpochs);

/// <summary>One trained classifier, and how it did on other patients of its site and on the other site.</summary>
/// <param name="Training">Where its positives came from.</param>
internal sealed record AugmentationTrial(string Training, int Seed, int RealPositives, int SyntheticPositives, int Negatives, EpochFigures Within, EpochFigures Across);

/// <param name="Quality">Against the validation and test patients of the training site. Null if they have too few windows of the type.</param>
internal sealed record GeneratorTrial(string EventType, int Seed, IReadOnlyList<PatientName> Patients, SampleQuality? Quality);

/// <param name="Plot">Samples beside real discharges, as SVG.</param>
internal sealed record SeedResult(AugmentationTrial[] Trials, GeneratorTrial[] Generators, string Plot);
