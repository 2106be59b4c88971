namespace StreamDetect.Detection;

/// <summary>The share of a window's positions at which one kernel's output is above a bias.</summary>
/// <param name="Dilation">Samples between taps.</param>
/// <param name="Kernel">One of the 84 <see cref="RocketKernels"/>.</param>
/// <param name="Channels">The channels that are summed first.</param>
/// <param name="Padded">Whether positions count at which the kernel hangs over the window's edge.</param>
/// <param name="Bias">In the input's unit.</param>
public sealed record RocketFeature(int Dilation, int Kernel, IReadOnlyList<int> Channels, bool Padded, float Bias)
{
    /// <summary>The positions left out at each end.</summary>
    internal int Margin() => Padded ? 0 : RocketKernels.Reach * Dilation;
}
