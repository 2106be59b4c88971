namespace StreamDetect.Detection;

/// <summary>The part of a card that turns a spike model's scores into discharges.</summary>
public sealed record SpikeRule
{
    public required double Threshold { get; init; }

    internal IEnumerable<string> Faults() => CardFaults.Within("spike.threshold", Threshold, 0, 1);
}
