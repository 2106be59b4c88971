namespace StreamDetect.Signal;

/// <summary>How much of a whole recording has an amplitude that cannot be EEG, by the measure that a live bed uses.</summary>
public sealed class ScaleTally(SignalLayout source, Derivation derivation)
{
    private readonly ScaleCheck scale = new(derivation);
    private readonly int stretchFrames = (int)Math.Ceiling(SignalQuality.StretchSeconds * source.RateHz);
    private int framesInStretch;
    private long stretches;
    private long implausibleStretches;

    /// <summary>The first likely cause, once the amplitude has been implausible for 3 s.</summary>
    public string? Problem { get; private set; }

    public TimeSpan Implausible => source.TimeOf(implausibleStretches * stretchFrames);

    public bool IsMostlyImplausible => 2 * implausibleStretches > stretches;

    /// <summary>Takes whole frames, in microvolts.</summary>
    public void Push(ReadOnlySpan<float> frames)
    {
        var width = source.Labels.Count;
        while (!frames.IsEmpty)
        {
            var count = Math.Min(frames.Length / width, stretchFrames - framesInStretch);
            scale.Add(frames[..(count * width)], width);
            frames = frames[(count * width)..];
            framesInStretch = (framesInStretch + count) % stretchFrames;
            if (framesInStretch == 0)
            {
                implausibleStretches += scale.EndStretch() ? 0 : 1;
                stretches++;
                Problem ??= scale.Problem;
            }
        }
    }
}
