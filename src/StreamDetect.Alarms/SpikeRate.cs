using StreamDetect.Signal;

namespace StreamDetect.Alarms;

/// <summary>The spikes in a bed's latest analysed signal.</summary>
/// <param name="Basis">The analysed time that the counts rest on: more than none, and five minutes at most.</param>
public readonly record struct SpikeRate(int Left, int Right, int Both, TimeSpan Basis)
{
    internal double PerMinute => (Left + Right + Both) / Basis.TotalMinutes;

    public double PerMinuteOn(Side side) => (side == Side.Left ? Left : side == Side.Right ? Right : Both) / Basis.TotalMinutes;
}
