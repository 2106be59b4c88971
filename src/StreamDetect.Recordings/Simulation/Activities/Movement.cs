namespace StreamDetect.Recordings.Simulation;

/// <summary>The patient turns over, and the leads sway: large, slow, irregular swings that no two electrodes share in the same measure.</summary>
internal sealed class Movement(Occurrence at) : TimedActivity(at.OnsetSeconds, at.Seconds, Scalp.Uneven(at.Dice), Scalp.Uneven(at.Dice), Scalp.Uneven(at.Dice))
{
    private readonly double deviation = at.MicrovoltsOr(150, 900) / 8;
    private readonly Resonator[] sways = [.. Enumerable.Range(0, 3).Select(_ => new Resonator(at.Dice.Between(0.3, 1.5), at.Dice.Between(1, 3), at.RateHz))];
    private Drift vigour = new(0.4, at.RateHz);

    protected override void Next(double t, Span<float> sources)
    {
        var level = deviation * Shape.Fade(t, Seconds, 0.5, 1) * Math.Exp(0.7 * vigour.Next(at.Dice.Normal()));
        for (var i = 0; i < sources.Length; i++)
        {
            sources[i] = (float)(level * sways[i].Next(at.Dice.Normal()));
        }
    }
}
