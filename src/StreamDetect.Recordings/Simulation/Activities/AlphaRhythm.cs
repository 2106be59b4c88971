namespace StreamDetect.Recordings.Simulation;

/// <summary>Posterior alpha, and weaker mu over the motor strip. All sources wax and wane together, as when the eyes close and open.</summary>
internal sealed class AlphaRhythm : Activity
{
    private static readonly (string Electrode, double Share)[] Sites = [("O1", 1), ("O2", 1), ("P7", 0.45), ("P8", 0.5), ("Pz", 0.6), ("C3", 0.25), ("C4", 0.25)];

    private readonly Dice dice;
    private readonly float[][] fields;
    private readonly Resonator[] rhythms;
    private Resonator shared;
    private Resonator vigilance;

    public AlphaRhythm(double rateHz, Dice dice)
    {
        this.dice = dice;
        double hz = dice.Between(8.5, 11.5), microvolts = dice.Between(4, 10);
        fields = [.. Sites.Select(site => Array.ConvertAll(Scalp.Patch(Scalp.PositionOf(site.Electrode), 0.55), gain => (float)(gain * site.Share * microvolts)))];
        rhythms = [.. Sites.Select(_ => new Resonator(hz + dice.Between(-0.3, 0.3), 1.2, rateHz))];
        shared = new Resonator(hz, 0.7, rateHz);
        vigilance = new Resonator(0.04, 0.15, rateHz);
    }

    public override void Paint(Canvas canvas)
    {
        Span<float> level = stackalloc float[Canvas.Frames], common = stackalloc float[Canvas.Frames], wave = stackalloc float[Canvas.Frames];
        for (var frame = 0; frame < Canvas.Frames; frame++)
        {
            level[frame] = Math.Clamp(0.85f + (0.35f * vigilance.Next(dice.Normal())), 0.15f, 1.5f);
            common[frame] = shared.Next(dice.Normal());
        }

        for (var source = 0; source < rhythms.Length; source++)
        {
            for (var frame = 0; frame < Canvas.Frames; frame++)
            {
                wave[frame] = level[frame] * ((0.55f * common[frame]) + (0.8f * rhythms[source].Next(dice.Normal())));
            }

            canvas.Add(wave, fields[source]);
        }
    }
}
