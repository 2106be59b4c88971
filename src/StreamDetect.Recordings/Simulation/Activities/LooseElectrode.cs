namespace StreamDetect.Recordings.Simulation;

/// <summary>A failing contact: fits of large, ragged noise at one electrode.</summary>
internal sealed class LooseElectrode(Occurrence at) : TimedActivity(at.OnsetSeconds, at.Seconds, Scalp.Only(at.Electrode))
{
    private readonly double deviation = at.MicrovoltsOr(150, 1500) / 8;
    private Drift noise = new(at.Dice.Between(0.5, 10), at.RateHz);
    private Drift fits = new(at.Dice.Between(0.1, 2), at.RateHz);

    protected override void Next(double t, Span<float> sources) =>
        sources[0] = (float)(deviation * Shape.Fade(t, Seconds, 0.1, 0.3) * Math.Exp(0.7 * fits.Next(at.Dice.Normal())) * noise.Next(at.Dice.Normal()));
}
