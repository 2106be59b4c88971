namespace StreamDetect.Detection;

/// <summary>MiniROCKET's fixed kernels: nine taps, three of weight 2 and six of weight -1.</summary>
public static class RocketKernels
{
    public const int Count = 84;
    public const int Taps = 9;

    /// <summary>Taps on each side of the middle one.</summary>
    public const int Reach = 4;

    /// <summary>For each kernel, in lexicographic order: its three taps of weight 2, then the other six.</summary>
    internal static int[][] HeavyTapsFirst { get; } =
    [
        .. from first in Enumerable.Range(0, Taps)
           from second in Enumerable.Range(0, Taps)
           from third in Enumerable.Range(0, Taps)
           where first < second && second < third
           select new[] { first, second, third }.Union(Enumerable.Range(0, Taps)).ToArray(),
    ];

    public static float Weight(int kernel, int tap) => HeavyTapsFirst[kernel].AsSpan(0, 3).Contains(tap) ? 2 : -1;
}
