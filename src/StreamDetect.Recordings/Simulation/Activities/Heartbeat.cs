using System.Numerics;

namespace StreamDetect.Recordings.Simulation;

/// <summary>The ECG as the scalp picks it up: a narrow complex and a small T wave, opposite on the two sides.</summary>
internal sealed class Heartbeat(Occurrence at) : TimedActivity(at.OnsetSeconds, at.Seconds, Field)
{
    private static readonly float[] Field = [.. Enumerable.Range(0, Scalp.Count).Select(site => Vector3.Dot(Scalp.PositionOf(site), new Vector3(-0.8f, -0.5f, -0.3f)))];

    private readonly double microvolts = at.MicrovoltsOr(20, 150);
    private readonly double hz = at.Dice.Between(0.9, 2.2);
    private Drift variation = new(0.2, at.RateHz);
    private double beats;

    protected override void Next(double t, Span<float> sources)
    {
        beats += hz * (1 + (0.04 * variation.Next(at.Dice.Normal()))) / at.RateHz;
        var sinceBeat = (beats % 1 / hz) - 0.06;
        sources[0] = (float)(microvolts * ((0.8 * Shape.Bell(sinceBeat, 0.011)) - (0.25 * Shape.Bell(sinceBeat - 0.028, 0.011)) + (0.12 * Shape.Bell(sinceBeat - 0.24, 0.04))));
    }
}
