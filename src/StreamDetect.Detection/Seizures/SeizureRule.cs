using StreamDetect.Signal;

namespace StreamDetect.Detection;

/// <summary>The part of a card that turns a seizure model's scores into detections.</summary>
public sealed record SeizureRule
{
    /// <summary>A window is a detection when its pooled score is above this.</summary>
    public required double Threshold { get; init; }

    /// <summary>Other thresholds, by the name that a user picks them with.</summary>
    public IReadOnlyDictionary<string, double> Sensitivities { get; init; } = new Dictionary<string, double>();

    /// <summary>The pooled score is the mean log-odds of the best channels: this share of the usable ones, rounded up, and at least one.</summary>
    public double PooledShare { get; init; }

    /// <summary>The time constant with which each channel's log-odds are smoothed before pooling. 0 takes every window by itself.</summary>
    public double PersistenceSeconds { get; init; }

    /// <summary>Smoothing never starts from below this score, so that a very calm minute does not delay the seizure after it.</summary>
    public double EvidenceFloor { get; init; }

    /// <summary>A pooled score above this keeps the windows that follow out of the graph's memory. 1 never does.</summary>
    public double HoldMemoryAbove { get; init; } = 1;

    public double ThresholdFor(string? sensitivity) =>
        sensitivity is null ? Threshold
        : Sensitivities.Where(named => named.Key.Equals(sensitivity, StringComparison.OrdinalIgnoreCase)).Select(named => (double?)named.Value).FirstOrDefault()
        ?? throw new StreamDetectException(
            $"the seizure model has no sensitivity '{sensitivity}'; it has {(Sensitivities.Count == 0 ? "none" : string.Join(", ", Sensitivities.Keys))}");

    internal IEnumerable<string> Faults() =>
    [
        .. CardFaults.Within("seizure.threshold", Threshold, 0, 1),
        .. Sensitivities.SelectMany(named => CardFaults.Within($"seizure.sensitivities.{named.Key}", named.Value, 0, 1)),
        .. CardFaults.Within("seizure.holdMemoryAbove", HoldMemoryAbove, 0, 1),
        .. CardFaults.Within("seizure.pooledShare", PooledShare, 0, 1),
        .. CardFaults.Within("seizure.evidenceFloor", EvidenceFloor, 0, 0.5),
        .. CardFaults.Within("seizure.persistenceSeconds", PersistenceSeconds, 0, 600),
    ];
}
