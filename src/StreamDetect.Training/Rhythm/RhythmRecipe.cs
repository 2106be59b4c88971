namespace StreamDetect.Training.Rhythm;

/// <summary>The rhythm model's sizes, and the parts of its training that can be left out to see what each is worth.</summary>
internal sealed record RhythmRecipe
{
    public int Steps { get; init; } = 600;

    /// <summary>The most windows that are kept of one class of one dataset. It bounds the memory.</summary>
    public int WindowsPerClass { get; init; } = 16_000;

    /// <summary>Compares a channel with its own recent background.</summary>
    public bool UsesHistory { get; init; } = true;

    /// <summary>Trains also on recordings that are stretched, start late, or follow another of the same patient.</summary>
    public bool VariesRecordings { get; init; } = true;

    /// <summary>How many seize. Twice as many sleep, and four times as many have a fault. At 0 there is no guard.</summary>
    public int SimulatedPatients { get; init; } = 60;

    /// <summary>For the detector. The guard always does.</summary>
    public bool MinesFalseAlarms { get; init; }

    public double PersistenceSeconds { get; init; } = 3.5;

    public NetworkRecipe Detector => new(Members: 5, Width: 32, Steps, MinesFalseAlarms, FeatureNoise: 0.3, SeizureLossExponent: 0.5, NarrowShare: 0.2);

    public NetworkRecipe Guard => new(Members: 3, Width: 48, 3 * Steps, MinesFalseAlarms: true, FeatureNoise: 0.2, SeizureLossExponent: 0.05, NarrowShare: 0.5);
}

/// <param name="Members">Networks whose log-odds are averaged.</param>
/// <param name="Width">Units in each layer.</param>
/// <param name="Steps">Batches.</param>
/// <param name="MinesFalseAlarms">From half-way, draws a window without a seizure more often the more it looks like one.</param>
/// <param name="FeatureNoise">In standard deviations.</param>
/// <param name="SeizureLossExponent">
/// Near 0 the loss is cross-entropy. Above, a missed window's loss is bounded: many windows of a labelled seizure show nothing on the scalp.
/// </param>
/// <param name="NarrowShare">The share of non-seizures that are shown on one or two channels only.</param>
internal sealed record NetworkRecipe(int Members, int Width, int Steps, bool MinesFalseAlarms, double FeatureNoise, double SeizureLossExponent, double NarrowShare);
