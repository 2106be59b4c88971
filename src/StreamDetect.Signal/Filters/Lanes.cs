using System.Numerics;

namespace StreamDetect.Signal;

internal static class Lanes
{
    /// <summary>Pads a channel count to whole vectors, of floats and so of doubles too.</summary>
    public static int RoundUp(int channels) => (channels + Vector<float>.Count - 1) / Vector<float>.Count * Vector<float>.Count;
}
