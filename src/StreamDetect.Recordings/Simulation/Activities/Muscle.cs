namespace StreamDetect.Recordings.Simulation;

/// <summary>A burst of broad fast noise from the scalp's muscles, on both sides. It lies on the skin, so each electrode sees its own.</summary>
internal sealed class Muscle(Occurrence at) : TimedActivity(at.OnsetSeconds, at.Seconds, Fields(at))
{
    private readonly double deviation = at.MicrovoltsOr(50, 200) / 6;
    private readonly Resonator[] fibres = [.. Enumerable.Repeat(new Resonator(55, 50, at.RateHz), Scalp.Count)];
    private readonly Drift[] slowParts = [.. Enumerable.Repeat(new Drift(15, at.RateHz), Scalp.Count)];
    private Drift effort = new(1.5, at.RateHz);

    protected override void Next(double t, Span<float> sources)
    {
        var level = (float)(deviation * Shape.Fade(t, Seconds, 0.15, 0.3) * Math.Exp(0.3 * effort.Next(at.Dice.Normal())));
        var passBand = (float)Math.Sqrt(Math.Tanh(Math.PI * 15 / at.RateHz));
        for (var i = 0; i < sources.Length; i++)
        {
            // Muscle has little power below 15 Hz.
            var noise = fibres[i].Next(at.Dice.Normal());
            sources[i] = level * (noise - (passBand * slowParts[i].Next(noise)));
        }
    }

    private static float[][] Fields(Occurrence at)
    {
        var (centre, otherSide) = (Scalp.PositionOf(at.Electrode), (float)at.Dice.Between(0.1, 0.9));
        var gains = Scalp.Patch(centre, 0.55).Zip(Scalp.Patch(Scalp.Mirror(centre), 0.55), (near, far) => Math.Max(near, otherSide * far));
        return [.. gains.Select((gain, electrode) => Array.ConvertAll(Scalp.Only(electrode), one => one * gain))];
    }
}
