using StreamDetect.Signal;

namespace StreamDetect.Alarms.Rules;

/// <summary>One bed's spikes, on a clock that runs only while signal is analysed, so that gaps never pass for quiet.</summary>
internal sealed class RecentSpikes
{
    public static readonly TimeSpan Span = TimeSpan.FromMinutes(5);

    private readonly Queue<(TimeSpan At, Side Side)> spikes = [];
    private readonly int[] counts = new int[Enum.GetValues<Side>().Length];
    private TimeSpan analysed;

    public SpikeRate? Rate => analysed > TimeSpan.Zero
        ? new(counts[(int)Side.Left], counts[(int)Side.Right], counts[(int)Side.Both], analysed < Span ? analysed : Span)
        : null;

    public void Add(Side side)
    {
        spikes.Enqueue((analysed, side));
        counts[(int)side]++;
    }

    public void Advance(TimeSpan signal)
    {
        analysed += signal;
        while (spikes.TryPeek(out var oldest) && analysed - oldest.At > Span)
        {
            counts[(int)spikes.Dequeue().Side]--;
        }
    }
}
