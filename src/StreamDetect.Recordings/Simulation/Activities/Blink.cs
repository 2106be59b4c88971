using System.Numerics;

namespace StreamDetect.Recordings.Simulation;

/// <summary>The positive cornea rolls up under both frontal poles.</summary>
internal sealed class Blink(Occurrence at) : TimedActivity(at.OnsetSeconds, 1.2, Field)
{
    private static readonly float[] Field =
        [.. Scalp.Patch(Vector3.UnitY, 0.42).Zip(Scalp.Patch(Vector3.UnitY, 0.9), (near, far) => (0.9f * near) + (0.33f * far))];

    private readonly double microvolts = at.MicrovoltsOr(80, 280);
    private readonly double closingSeconds = at.Dice.Between(0.03, 0.05);

    protected override void Next(double t, Span<float> sources) =>
        sources[0] = (float)(microvolts * (Shape.Peak(t - 0.22, closingSeconds, closingSeconds * 1.9) - (0.12 * Shape.Bell(t - 0.6, 0.16))));
}
