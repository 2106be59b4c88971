namespace StreamDetect.Recordings.Simulation;

/// <summary>Spike-and-wave on both sides at once, largest in front, that slows from about 3.5 to 2.5 Hz and spreads backward.</summary>
internal sealed class GeneralisedSeizure(Occurrence at) : TimedActivity(at.OnsetSeconds, at.Seconds, Fields(at))
{
    private static readonly double[] LagSeconds = [0, 0.004, -0.003, 0.02, 0.024];

    private readonly double microvolts = at.MicrovoltsOr(200, 300);
    private readonly double firstHz = at.Dice.Between(3.2, 4);
    private readonly double lastHz = at.Dice.Between(2.2, 2.8);
    private readonly double spikeSeconds = at.Dice.Between(0.045, 0.065);
    private readonly Resonator[] levels = [.. LagSeconds.Select(_ => new Resonator(0.5, 1.5, at.RateHz))];
    private Drift wobble = new(1, at.RateHz);
    private double cycles = 0.5;

    protected override void Next(double t, Span<float> sources)
    {
        var hz = double.Lerp(firstHz, lastHz, Math.Sqrt(t / Seconds));
        cycles += hz * (1 + (0.05 * wobble.Next(at.Dice.Normal()))) / at.RateHz;
        var size = microvolts * double.Lerp(0.7, 1, Shape.Ramp(t, 0, Seconds / 4)) * Shape.Fade(t, Seconds, 0.4, 0.8);
        for (var i = 0; i < LagSeconds.Length; i++)
        {
            var phase = cycles - (LagSeconds[i] * hz);
            var sinceSpike = (phase - Math.Floor(phase)) / hz;

            // Each cycle overlaps the next spike's rise and the last wave's tail.
            var wave = 0.27 + Complex(sinceSpike) + Complex(sinceSpike - (1 / hz)) + Complex(sinceSpike + (1 / hz));
            var share = i == 0 ? 0.6 : i < 3 ? 0.45 : 0.35 * Shape.Ramp(t, -1, Seconds / 3);
            sources[i] = (float)(size * share * (1 + (0.2 * levels[i].Next(at.Dice.Normal()))) * wave);
        }

        double Complex(double seconds) => Shape.SpikeAndWave(seconds, spikeSeconds, 0.72 / hz, 0.65);
    }

    private static float[][] Fields(Occurrence at) =>
    [
        Scalp.Patch(Scalp.PositionOf(at.Electrode), 0.9),
        .. ((string[])["F3", "F4", "P3", "P4"]).Select(site => Scalp.Patch(Scalp.Near(Scalp.IndexOf(site), 0.15, at.Dice), 0.55)),
    ];
}
