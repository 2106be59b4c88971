namespace StreamDetect.Recordings.Simulation;

/// <summary>An amplifier's test signal: a square wave of 0.5 to 12 Hz, at a different gain on each input.</summary>
internal sealed class Calibration(Occurrence at) : TimedActivity(at.OnsetSeconds, at.Seconds, Scalp.Uneven(at.Dice))
{
    private readonly double amplitude = at.MicrovoltsOr(100, 1000) / 2;
    private readonly double hz = at.Dice.Between(0, 1) < 0.5 ? at.Dice.Pick([0.5, 1, 2, 3, 4, 5, 10]) : Math.Exp(at.Dice.Between(Math.Log(0.5), Math.Log(12)));

    protected override void Next(double t, Span<float> sources) => sources[0] = (float)(t * hz % 1 < 0.5 ? amplitude : -amplitude);
}

/// <summary>An overdriven amplifier, which jumps between its two limits at random.</summary>
internal sealed class Railing(Occurrence at) : TimedActivity(at.OnsetSeconds, at.Seconds, at.Dice.Between(0, 1) < 0.5 ? Scalp.Uneven(at.Dice) : Scalp.Only(at.Electrode))
{
    private readonly double limit = at.MicrovoltsOr(1000, 6400) / 2;
    private Resonator drive = new(at.Dice.Between(0.3, 8), Math.Exp(at.Dice.Between(-1, 3)), at.RateHz);

    protected override void Next(double t, Span<float> sources) => sources[0] = (float)(limit * Math.Clamp(30 * drive.Next(at.Dice.Normal()), -1, 1));
}
