namespace StreamDetect.Server.Clips;

/// <summary>The least and greatest of a channel's finite samples. With none, the low is above the high.</summary>
/// <param name="HasHoles">Whether any sample is not finite.</param>
internal readonly record struct ChannelExtent(float Low, float High, bool HasHoles)
{
    public bool IsEmpty => Low > High;

    public static ChannelExtent Of(ReadOnlySpan<float> frames, int channel, int channels)
    {
        var (low, high, hasHoles) = (float.PositiveInfinity, float.NegativeInfinity, false);
        for (var at = channel; at < frames.Length; at += channels)
        {
            if (float.IsFinite(frames[at]))
            {
                (low, high) = (float.MinNative(low, frames[at]), float.MaxNative(high, frames[at]));
            }
            else
            {
                hasHoles = true;
            }
        }

        return new(low, high, hasHoles);
    }
}
