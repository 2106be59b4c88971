using System.Runtime.CompilerServices;

namespace StreamDetect.Detection;

/// <summary>
/// One sweep along a window: a convolution, up to six of its biases, and what it can reuse of the sweep before.
/// It holds no reference, so that thousands lie in one array which the processor reads ahead.
/// </summary>
internal struct RocketPass
{
    public const int MostBiases = 6;

    /// <summary>The first sample that each tap reads, heavy taps first.</summary>
    public InlineArray9<int> Starts;

    /// <summary>Halved, as the outputs are.</summary>
    public InlineArray6<float> Biases;

    public int BiasCount;

    /// <summary>How many rows to sum first. Zero when the last sum still serves.</summary>
    public int NewRows;

    /// <summary>The dilation whose nine taps to sum first, or zero.</summary>
    public int NewTapSums;

    /// <summary>The first position that counts.</summary>
    public int Margin;

    public int Positions;

    /// <summary>Whether it reads four values a position, not nine.</summary>
    public bool UsesTapSums;
}
