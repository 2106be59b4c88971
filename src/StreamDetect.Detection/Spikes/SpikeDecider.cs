using System.Numerics.Tensors;

namespace StreamDetect.Detection;

/// <summary>Reports a window's best step as a spike when it passes the threshold, unless the last one was as good as the same.</summary>
internal sealed class SpikeDecider(SpikeRule rule, IReadOnlyList<string> channels, IDetectionListener listener) : IDecider
{
    private static readonly TimeSpan SameDischarge = TimeSpan.FromSeconds(0.25);
    private TimeSpan? last;

    public float Step(in ScoredWindow window)
    {
        var best = TensorPrimitives.IndexOfMax(window.Scores);
        var (row, step) = Math.DivRem(best, window.Steps);
        var time = window.Start + ((window.End - window.Start) * (step + 0.5) / window.Steps);
        if (window.Scores[best] > rule.Threshold && !(time - last < SameDischarge))
        {
            last = time;
            listener.OnSpike(new Spike(time, window.Scores[best], window.RowChannels.IsEmpty ? [] : [channels[window.RowChannels[row]]]));
        }

        return window.Scores[best];
    }

    public void EndRun() => last = null;
}
