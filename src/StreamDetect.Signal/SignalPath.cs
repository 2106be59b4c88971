namespace StreamDetect.Signal;

/// <summary>
/// From a source's frames to a model's: bipolar, filtered, resampled. It works a frame at a time,
/// so how the source was cut into chunks cannot change a value.
/// </summary>
public sealed class SignalPath
{
    private readonly SignalLayout source;
    private readonly BipolarStage bipolar;
    private readonly SectionFilter filter;
    private readonly PolyphaseResampler resampler;
    private readonly double[] work;
    private readonly float[] output;

    public SignalPath(SignalLayout source, Derivation derivation, Band band, double outputRateHz)
    {
        if (source.WhyRateIsUnusable() is { } reason)
        {
            throw new StreamDetectException(reason);
        }

        this.source = source;
        Channels = derivation.Channels;
        bipolar = new BipolarStage(derivation, source.RateHz);
        filter = new SectionFilter(band.Design(source.RateHz), Channels.Count);
        resampler = new PolyphaseResampler(source.RateHz, outputRateHz, Channels.Count);
        work = new double[filter.Stride];
        output = new float[filter.Stride];
    }

    public IReadOnlyList<string> Channels { get; }

    /// <summary>The latest output frame.</summary>
    public ReadOnlySpan<float> Current => output.AsSpan(0, Channels.Count);

    /// <summary>Output frames so far.</summary>
    public long Position { get; private set; }

    /// <summary>The length of the source that has been taken in.</summary>
    public TimeSpan Consumed => source.TimeOf(bipolar.Frames);

    /// <summary>Takes source frames from the front until one output frame is ready. False when they run out first.</summary>
    public bool TryAdvance(ref ReadOnlySpan<float> frames)
    {
        var width = source.Labels.Count;
        while (!resampler.HasOutput)
        {
            if (frames.IsEmpty)
            {
                return false;
            }

            bipolar.Derive(frames[..width], work, filter);
            frames = frames[width..];
            filter.Filter(work);
            resampler.Write(work);
        }

        resampler.Read(output);
        Position++;
        return true;
    }

    /// <summary>After the last source frame: gives the outputs that were waiting for more. Reset before any further frame.</summary>
    public bool TryDrain()
    {
        if (Position >= resampler.OutputsFor(bipolar.Frames))
        {
            return false;
        }

        Array.Clear(work);
        while (!resampler.HasOutput)
        {
            resampler.Write(work);
        }

        ReadOnlySpan<float> none = [];
        return TryAdvance(ref none);
    }

    public void Reset()
    {
        bipolar.Reset();
        resampler.Reset();
        Position = 0;
    }

    /// <summary>Counted in source frames, so a rate that is only approximated cannot make time drift.</summary>
    public TimeSpan TimeOf(double position) => source.TimeOf(position * resampler.InputsPerOutput);

    /// <summary>Whether a channel has been free of non-numbers and of flat or railed seconds since an output position.</summary>
    public bool IsSoundSince(int channel, long position) => bipolar.LastFaultFrame(channel) < position * resampler.InputsPerOutput;
}
