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

    /// <summary>Adds one frame. True when it completes a window.</summary>
    public bool Add(ReadOnlySpan<float> frame)
    {
        for (int channel = 0, at = oldest; channel < frame.Length; channel++, at += lengthSamples)
        {
            rings[at] = frame[channel];
        }

        oldest = oldest + 1 == lengthSamples ? 0 : oldest + 1;
        if (++added < nextDue)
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
