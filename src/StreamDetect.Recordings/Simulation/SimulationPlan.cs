namespace StreamDetect.Recordings;

/// <summary>What a simulated patient's EEG holds. The same plan always gives the same samples.</summary>
public sealed record SimulationPlan
{
    /// <summary>Picks the patient: rhythms, amplitudes, and where seizures and spikes arise.</summary>
    public int Seed { get; init; }

    public double RateHz { get; init; } = 256;

    /// <summary>Null is endless.</summary>
    public TimeSpan? Duration { get; init; }

    public IReadOnlyList<PlannedEvent> Events { get; init; } = [];

    public BrainState Brain { get; init; }

    /// <summary>Events at random times, besides the planned ones: blinks, muscle and pops when awake; spindles, K-complexes and vertex waves in sleep.</summary>
    public double ArtefactsPerMinute { get; init; } = 6;
}

/// <param name="Kind">What happens.</param>
/// <param name="Onset">When it starts. For a spike, the time of its peak.</param>
/// <param name="Duration">How long it lasts. Spikes, blinks, pops and the transients of sleep have their own short length.</param>
public sealed record PlannedEvent(ActivityKind Kind, TimeSpan Onset, TimeSpan Duration = default)
{
    /// <summary>From one onset to the next. No two occurrences are quite alike.</summary>
    public TimeSpan? RepeatEvery { get; init; }

    /// <summary>Where it is largest, such as "T7". Null leaves that to the seed.</summary>
    public string? Electrode { get; init; }

    /// <summary>About how large it gets there, peak to peak. Null leaves that to the seed.</summary>
    public double? Microvolts { get; init; }
}

public enum BrainState
{
    Awake,

    /// <summary>Light sleep: no alpha and no muscle tone. Plan <see cref="ActivityKind.SlowWaves"/> to deepen it.</summary>
    Asleep,

    /// <summary>The events alone, to add to other EEG.</summary>
    None,
}

public enum ActivityKind
{
    FocalSeizure,
    GeneralisedSeizure,
    Spike,
    Blink,
    Muscle,
    ElectrodePop,
    Mains,
    Movement,
    LooseElectrode,
    Heartbeat,
    Calibration,
    Railing,
    SlowWaves,
    Spindle,
    KComplex,
    VertexWave,
    ThetaBurst,
}
