namespace StreamDetect.Recordings.Simulation;

/// <summary>A rhythm that waxes and wanes within about two seconds: a spindle, or the theta of drowsiness.</summary>
internal sealed class Burst(Occurrence at, double lowestHz, double highestHz, double microvolts)
    : TimedActivity(at.OnsetSeconds, at.Dice.Between(0.7, 2.6), Scalp.Patch(Scalp.Near(at.Electrode, 0.2, at.Dice), 0.7))
{
    private readonly double amplitude = microvolts / 2;
    private readonly double hz = at.Dice.Between(lowestHz, highestHz);

    protected override void Next(double t, Span<float> sources) =>
        sources[0] = (float)(amplitude * Math.Pow(Math.Sin(Math.PI * t / Seconds), 1.5) * Math.Sin(Math.Tau * hz * t * (1 - (0.01 * t))));
}

/// <summary>A large negative wave and a slower positive one, about a second in all.</summary>
internal sealed class KComplex(Occurrence at) : TimedActivity(at.OnsetSeconds, 2.4, Scalp.Patch(Scalp.Near(at.Electrode, 0.15, at.Dice), 0.8))
{
    private readonly double microvolts = at.MicrovoltsOr(100, 400);
    private readonly double width = at.Dice.Between(0.07, 0.16);

    protected override void Next(double t, Span<float> sources) => sources[0] = (float)(microvolts * (
        (0.12 * Shape.Bell(t - 0.7 + (2.2 * width), width * 0.6)) - (0.62 * Shape.Peak(t - 0.7, width, width * 0.7)) + (0.4 * Shape.Peak(t - 0.7 - (2.6 * width), width, width * 2))));
}

/// <summary>A sharp negative wave at the vertex, in light sleep. It is broader than a spike, and no slow wave follows.</summary>
internal sealed class VertexWave(Occurrence at) : TimedActivity(at.OnsetSeconds, 0.9, Scalp.Patch(Scalp.Near(at.Electrode, 0.08, at.Dice), 0.55))
{
    private readonly double microvolts = at.MicrovoltsOr(60, 200);
    private readonly double width = at.Dice.Between(0.035, 0.065);

    protected override void Next(double t, Span<float> sources) => sources[0] = (float)(microvolts * (
        (0.15 * Shape.Bell(t - 0.35 + (2.4 * width), width)) - (0.78 * Shape.Bell(t - 0.35, width)) + (0.25 * Shape.Bell(t - 0.35 - (2.6 * width), width * 1.4))));
}
