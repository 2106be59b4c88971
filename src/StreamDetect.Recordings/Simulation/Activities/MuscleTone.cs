namespace StreamDetect.Recordings.Simulation;

/// <summary>The steady fast noise of the forehead's and temples' muscles. Some patients are relaxed, and some are tense.</summary>
internal sealed class MuscleTone : Activity
{
    private static readonly string[] Sites = ["Fp1", "Fp2", "F7", "F8", "T7", "T8"];

    private readonly Dice dice;
    private readonly float[][] fields;
    private readonly Resonator[] fibres;
    private Resonator effort;

    public MuscleTone(double rateHz, Dice dice)
    {
        this.dice = dice;
        var microvolts = Math.Exp(dice.Between(-1, 1.6));
        fields = [.. Sites.Select(site => Scaled(Scalp.Patch(Scalp.PositionOf(site), 0.3), microvolts * dice.Between(0.4, 1.4)))];
        fibres = [.. Sites.Select(_ => new Resonator(dice.Between(40, 65), 45, rateHz))];
        effort = new Resonator(0.03, 0.1, rateHz / Canvas.Frames);
    }

    public override void Paint(Canvas canvas)
    {
        Span<float> wave = stackalloc float[Canvas.Frames];
        var level = MathF.Exp(0.4f * effort.Next(dice.Normal()));
        for (var source = 0; source < fibres.Length; source++)
        {
            foreach (ref var sample in wave)
            {
                sample = level * fibres[source].Next(dice.Normal());
            }

            canvas.Add(wave, fields[source]);
        }
    }

    private static float[] Scaled(float[] field, double factor) => Array.ConvertAll(field, gain => (float)(gain * factor));
}
