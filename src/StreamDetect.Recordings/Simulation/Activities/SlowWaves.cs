namespace StreamDetect.Recordings.Simulation;

/// <summary>The irregular delta and theta of sleep or of a sick brain. Each waxes and wanes by itself, and is largest in front.</summary>
internal sealed class SlowWaves(Occurrence at) : TimedActivity(at.OnsetSeconds, at.Seconds, [.. Sites.Select(site => Scalp.Patch(Scalp.Near(Scalp.IndexOf(site), 0.2, at.Dice), 0.7))])
{
    private static readonly string[] Sites = ["Fz", "Cz", "F3", "F4", "P3", "P4", "T7", "T8"];

    private readonly double deviation = at.MicrovoltsOr(60, 260) / 6;
    private readonly double thetaShare = Math.Exp(at.Dice.Between(-2.5, 0.3));
    private readonly Resonator[] deltas = Rhythms(at, at.Dice.Between(0.6, 2.2), at.Dice.Between(0.8, 2.5));
    private readonly Resonator[] thetas = Rhythms(at, at.Dice.Between(3, 7), at.Dice.Between(2.5, 6));
    private Resonator deltaDepth = new(0.04, 0.12, at.RateHz);
    private Resonator thetaDepth = new(0.05, 0.2, at.RateHz);

    protected override void Next(double t, Span<float> sources)
    {
        var level = deviation * Shape.Fade(t, Seconds, 6, 3);
        double delta = Math.Exp(0.35 * deltaDepth.Next(at.Dice.Normal())), theta = thetaShare * Math.Exp(0.25 * thetaDepth.Next(at.Dice.Normal()));
        for (var i = 0; i < sources.Length; i++)
        {
            sources[i] = (float)(level * (i < 4 ? 0.7 : 0.45) * ((delta * deltas[i].Next(at.Dice.Normal())) + (theta * thetas[i].Next(at.Dice.Normal()))));
        }
    }

    private static Resonator[] Rhythms(Occurrence at, double hz, double widthHz) => [.. Sites.Select(_ => new Resonator(hz, widthHz, at.RateHz))];
}
