namespace StreamDetect.Recordings.Simulation;

/// <summary>One kind of signal on the scalp. It is asked to paint each stretch of time once, in order, until it has ended.</summary>
internal abstract class Activity
{
    public virtual double EndSeconds => double.PositiveInfinity;

    public abstract void Paint(Canvas canvas);
}

/// <summary>One planned or random event, with its own dice.</summary>
internal sealed record Occurrence(double OnsetSeconds, double Seconds, int Electrode, double? Microvolts, double RateHz, Dice Dice)
{
    public double MicrovoltsOr(double least, double most) => Microvolts ?? Dice.Between(least, most);
}

/// <summary>An activity made of a few sources, each with a wave in time and a fixed field on the scalp.</summary>
internal abstract class TimedActivity(double onsetSeconds, double seconds, params float[][] fields) : Activity
{
    public override double EndSeconds => onsetSeconds + seconds;

    protected double Seconds => seconds;

    public override void Paint(Canvas canvas)
    {
        Span<float> waves = stackalloc float[fields.Length * Canvas.Frames], values = stackalloc float[fields.Length];
        for (var frame = 0; frame < Canvas.Frames; frame++)
        {
            var t = canvas.SecondsAt(frame) - onsetSeconds;
            if (t >= 0 && t < seconds)
            {
                Next(t, values);
                for (var source = 0; source < fields.Length; source++)
                {
                    waves[(source * Canvas.Frames) + frame] = values[source];
                }
            }
        }

        for (var source = 0; source < fields.Length; source++)
        {
            canvas.Add(waves.Slice(source * Canvas.Frames, Canvas.Frames), fields[source]);
        }
    }

    /// <summary>Each source's microvolts for the next frame, which is t seconds after the onset.</summary>
    protected abstract void Next(double t, Span<float> sources);
}
