using System.Numerics;

namespace StreamDetect.Recordings.Simulation;

/// <summary>Sharp rhythmic theta that grows and slows to delta, and recruits first its own hemisphere and then the other.</summary>
internal sealed class FocalSeizure(Occurrence at) : TimedActivity(at.OnsetSeconds, at.Seconds, Fields(at))
{
    // For each source: the share of the seizure that passes before it joins, its size, and how many cycles it lags.
    private static readonly (double Joins, double Size, double Lag)[] Sources =
        [(-1, 1, 0), (0.02, 0.55, 0.2), (0.08, 0.5, 0.35), (0.2, 0.45, 0.55), (0.4, 0.4, 0.7)];

    private readonly double microvolts = at.MicrovoltsOr(160, 300);
    private readonly double firstHz = at.Dice.Between(5, 8);
    private readonly double lastHz = at.Dice.Between(2, 3.2);
    private readonly double sharpness = at.Dice.Between(0.3, 0.7);
    private readonly Resonator[] levels = [.. Sources.Select(_ => new Resonator(0.4, 1.2, at.RateHz))];
    private readonly Resonator[] slips = [.. Sources.Select(_ => new Resonator(0.5, 2, at.RateHz))];
    private readonly Resonator[] slowWaves = [.. Sources.Select(_ => new Resonator(2.5, 3, at.RateHz))];
    private Drift wobble = new(1, at.RateHz);
    private double cycles;

    protected override void Next(double t, Span<float> sources)
    {
        var progress = t / Seconds;
        var hz = double.Lerp(firstHz, lastHz, Math.Pow(progress, 1.3));
        cycles += hz * (1 + (0.09 * wobble.Next(at.Dice.Normal()))) / at.RateHz;
        var size = microvolts * double.Lerp(0.5, 1, Shape.Ramp(t, 0, Math.Min(Seconds / 2, 15))) * Shape.Fade(t, Seconds, 1.5, 1);
        for (var i = 0; i < Sources.Length; i++)
        {
            var phase = cycles - Sources[i].Lag + (0.05 * slips[i].Next(at.Dice.Normal()));
            phase -= Math.Round(phase);
            var sharp = 0.15 - Shape.Peak(phase / hz, 0.012, 0.02);
            var wave = (sharpness * sharp) - ((1 - sharpness) * 0.55 * Math.Cos(Math.Tau * (phase + 0.08))) + (0.09 * slowWaves[i].Next(at.Dice.Normal()));
            var level = Math.Max(0.3, 1 + (0.2 * levels[i].Next(at.Dice.Normal())));
            sources[i] = (float)(size * Sources[i].Size * Shape.Ramp(progress, Sources[i].Joins, Sources[i].Joins + 0.2) * level * wave);
        }
    }

    private static float[][] Fields(Occurrence at)
    {
        var focus = Scalp.Near(at.Electrode, 0.12, at.Dice);
        return
        [
            Scalp.Dipole(focus, at.Dice.Between(0.45, 0.6)),
            Scalp.Patch(Toward(new Vector3(0, 0.8f, 0.1f)), 0.5),
            Scalp.Patch(Toward(new Vector3(0, -0.8f, 0.3f)), 0.5),
            Scalp.Patch(Toward(new Vector3(0, 0.2f, 1.6f)), 0.55),
            Scalp.Patch(Scalp.Mirror(focus), 0.6),
        ];

        Vector3 Toward(Vector3 direction) => Vector3.Normalize(focus + direction);
    }
}
