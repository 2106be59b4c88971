using System.Runtime.CompilerServices;

namespace StreamDetect.Signal;

/// <summary>
/// From a source's frames to a model's: bipolar, filtered, resampled. It works in blocks, but takes in only what the
/// outputs asked for need, and computes each value in one way: so how the source was cut into chunks cannot change a result.
/// </summary>
public sealed class SignalPath
{
    private const int MostOutputsPerBlock = 128;

    private readonly SignalLayout source;
    private readonly int width;
    private readonly BipolarStage bipolar;
    private readonly SectionFilter filter;
    private readonly PolyphaseResampler resampler;
    private readonly ArraySegment<double> work;
    private readonly ArraySegment<float> output;
    private int blockFrames;

    public SignalPath(SignalLayout source, Derivation derivation, Band band, double outputRateHz)
    {
        if (source.WhyRateIsUnusable() is { } reason)
        {
            throw new StreamDetectException(reason);
        }

        (this.source, width) = (source, source.Labels.Count);
        Channels = derivation.Channels;
        bipolar = new BipolarStage(derivation, source.RateHz);
        filter = new SectionFilter(band.Design(source.RateHz), Channels.Count);
        resampler = new PolyphaseResampler(source.RateHz, outputRateHz, Channels.Count);
        work = Lanes.Allocate<double>(PolyphaseResampler.MostFramesPerWrite * Stride);
        output = Lanes.Allocate<float>(MostOutputsPerBlock * Stride);
    }

    public IReadOnlyList<string> Channels { get; }

    /// <summary>The latest output frame.</summary>
    public ReadOnlySpan<float> Current => output.AsSpan(Math.Max(blockFrames - 1, 0) * Stride, Channels.Count);

    /// <summary>The output frames that the latest <see cref="Advance"/> made, each padded to <see cref="Stride"/>.</summary>
    public ReadOnlySpan<float> Block => output.AsSpan(0, blockFrames * Stride);

    public int Stride => filter.Stride;

    /// <summary>Output frames so far.</summary>
    public long Position { get; private set; }

    /// <summary>Source frames taken in so far.</summary>
    public long Consumed => bipolar.Frames;

    /// <summary>How many more source frames the next so many outputs wait for. 0 or less if none.</summary>
    public long FramesNeededFor(int outputs) => resampler.InputsFor(outputs);

    /// <summary>Takes source frames from the front until one output frame is ready. False when they run out first.</summary>
    public bool TryAdvance(ref ReadOnlySpan<float> frames) => Advance(ref frames, 1) > 0;

    /// <summary>Takes source frames from the front to make a <see cref="Block"/> of at most so many outputs, and says how many. 0 when the frames have run out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Advance(ref ReadOnlySpan<float> frames, int mostOutputs = MostOutputsPerBlock)
    {
        var most = Math.Min(mostOutputs, MostOutputsPerBlock);
        var count = resampler.Read(output, most);
        while (count < most && !frames.IsEmpty)
        {
            var taken = (int)Math.Clamp(Math.Min(frames.Length / width, resampler.InputsFor(most - count)), 1, PolyphaseResampler.MostFramesPerWrite);
            bipolar.DeriveAndFilter(frames[..(taken * width)], width, work, filter);
            frames = frames[(taken * width)..];
            resampler.Write(work, taken);
            count += resampler.Read(output.AsSpan(count * Stride), most - count);
        }

        blockFrames = count > 0 ? count : blockFrames;
        Position += count;
        return count;
    }

    /// <summary>After the last source frame: gives the outputs that were waiting for more. Reset before any further frame.</summary>
    public bool TryDrain()
    {
        if (Position >= resampler.OutputsFor(bipolar.Frames))
        {
            return false;
        }

        work.AsSpan(0, Stride).Clear();
        while (resampler.InputsFor(1) > 0)
        {
            resampler.Write(work, frames: 1);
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
