namespace StreamDetect.Detection;

/// <summary>MiniROCKET's fixed kernels: nine taps, three of weight 2 and six of weight -1.</summary>
public static class RocketKernels
{
    public const int Count = 84;
    public const int Taps = 9;

    /// <summary>Taps on each side of the middle one.</summary>
    public const int Reach = 4;

    /// <summary>The taps of weight 2, in lexicographic order.</summary>
    internal static (int First, int Second, int Third)[] HeavyTaps { get; } =
    [
        .. from first in Enumerable.Range(0, Taps)
           from second in Enumerable.Range(0, Taps)
           from third in Enumerable.Range(0, Taps)
           where first < second && second < third
           select (first, second, third),
    ];

    public static float Weight(int kernel, int tap)
    {
        var (first, second, third) = HeavyTaps[kernel];
        return tap == first || tap == second || tap == third ? 2 : -1;
    }
}
