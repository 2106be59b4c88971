namespace StreamDetect.Signal;

/// <summary>The latest samples of every channel, and when a window of them is due.</summary>
public sealed class SlidingWindow(int channels, int lengthSamples, int hopSamples)
{
    private readonly float[] rings = new float[channels * lengthSamples];
    private int oldest;
    private long added;
    private long nextDue = lengthSamples;

    /// <summary>Whether samples came after the last window, too few to complete another.</summary>
    public bool HasTail => added > lengthSamples && added != nextDue - hopSamples;

    /// <summary>How many more frames complete the next window.</summary>
    public int FramesUntilDue => (int)(nextDue - added);

    /// <summary>Adds one frame. True when it completes a window.</summary>
    internal bool Add(ReadOnlySpan<float> frame) => Add(frame, frame.Length, count: 1);

    /// <summary>Adds padded frames, no more than <see cref="FramesUntilDue"/>. True when the last completes a window.</summary>
    public bool Add(ReadOnlySpan<float> frames, int stride, int count)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, FramesUntilDue);
        for (var done = 0; done < count && channels > 0;)
        {
            var part = Math.Min(count - done, lengthSamples - oldest);
            Transposition.Copy(frames[(done * stride)..], stride, rings.AsSpan(oldest), lengthSamples, part, channels);
            oldest = oldest + part == lengthSamples ? 0 : oldest + part;
            done += part;
        }

        added += count;
        if (added < nextDue)
        {
            return false;
        }

        nextDue += hopSamples;
        return true;
    }

    public void CopyTo(int channel, Span<float> samples)
    {
        var ring = rings.AsSpan(channel * lengthSamples, lengthSamples);
        ring[oldest..].CopyTo(samples);
        ring[..oldest].CopyTo(samples[(lengthSamples - oldest)..]);
    }

    public void Reset() => (added, nextDue) = (0, lengthSamples);
}
