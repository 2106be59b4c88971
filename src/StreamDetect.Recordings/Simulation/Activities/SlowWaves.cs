namespace StreamDetect.Recordings.Simulation;

/// <summary>The large, irregular delta of deep sleep, with some theta. It comes in runs, and is largest in front.</summary>
internal sealed class SlowWaves(Occurrence at) : TimedActivity(at.OnsetSeconds, at.Seconds, [.. Sites.Select(site => Scalp.Patch(Scalp.Near(Scalp.IndexOf(site), 0.2, at.Dice), 0.7))])
{
    private static readonly string[] Sites = ["Fz", "Cz", "F3", "F4", "P3", "P4", "T7", "T8"];

    private readonly double deviation = at.MicrovoltsOr(60, 260) / 6;
    private readonly double thetaShare = at.Dice.Between(0.05, 0.3);
    private readonly Resonator[] deltas = Rhythms(at, at.Dice.Between(0.6, 1.8), at.Dice.Between(0.8, 2.2));
    private readonly Resonator[] thetas = Rhythms(at, at.Dice.Between(3, 6), at.Dice.Between(3, 5));
    private Resonator depth = new(0.04, 0.12, at.RateHz);

    protected override void Next(double t, Span<float> sources)
    {
        var level = deviation * Shape.Fade(t, Seconds, 6, 3) * Math.Exp(0.35 * depth.Next(at.Dice.Normal()));
        for (var i = 0; i < sources.Length; i++)
        {
            sources[i] = (float)(level * (i < 4 ? 0.7 : 0.45) * (deltas[i].Next(at.Dice.Normal()) + (thetaShare * thetas[i].Next(at.Dice.Normal()))));
        }
    }

    private static Resonator[] Rhythms(Occurrence at, double hz, double widthHz) => [.. Sites.Select(_ => new Resonator(hz, widthHz, at.RateHz))];
}
