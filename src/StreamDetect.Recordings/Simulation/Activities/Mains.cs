namespace StreamDetect.Recordings.Simulation;

/// <summary>Hum from the power line: a little on every electrode, and most on one with a poor contact.</summary>
internal sealed class Mains(Occurrence at)
    : TimedActivity(at.OnsetSeconds, at.Seconds, Array.ConvertAll(Scalp.Only(at.Electrode), one => Math.Max(one, (float)at.Dice.Between(0.05, 0.3))))
{
    private const double Hz = 50;

    // An amplifier's anti-alias filter removes hum that its rate cannot carry.
    private readonly double amplitude = Hz < at.RateHz / 2 ? at.MicrovoltsOr(30, 150) / 2 : 0;

    protected override void Next(double t, Span<float> sources) =>
        sources[0] = (float)(amplitude * Shape.Fade(t, Seconds, 0.2, 0.2) * Math.Sin(Math.Tau * Hz * t));
}
