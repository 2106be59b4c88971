namespace StreamDetect.Training.Rhythm;

/// <summary>The rhythm network's sizes, and the parts of its training that can be left out to see what each is worth.</summary>
internal sealed record RhythmRecipe
{
    public int Members { get; init; } = 5;

    public int Width { get; init; } = 32;

    public int Steps { get; init; } = 600;

    /// <summary>The most windows that are kept of one class of one dataset. It bounds the memory.</summary>
    public int WindowsPerClass { get; init; } = 12_000;

    /// <summary>Compares a channel with its own recent background.</summary>
    public bool UsesHistory { get; init; } = true;

    /// <summary>Trains also on recordings that are stretched, start late, or follow another of the same patient.</summary>
    public bool VariesRecordings { get; init; } = true;

    /// <summary>Simulated patients of each kind. Above 0, simulated artefacts and seizures are also added to real EEG.</summary>
    public int SimulatedPatients { get; init; } = 50;

    /// <summary>From half-way, draws the windows without a seizure more often the more they look like one.</summary>
    public bool MinesFalseAlarms { get; init; }

    public double PersistenceSeconds { get; init; } = 3.5;

    public double PooledShare { get; init; } = 0.15;
}
