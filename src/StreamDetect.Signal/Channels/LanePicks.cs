using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace StreamDetect.Signal;

/// <summary>Which of a frame's channels fill four lanes. It reads without bounds checks: callers hold frames to <see cref="LeastWidth"/>.</summary>
internal readonly record struct LanePicks(nint First, nint Second, nint Third, nint Fourth)
{
    public const int Count = 4;

    public static int LeastWidth(IEnumerable<int> channels) => channels.DefaultIfEmpty(-1).Max() + 1;

    /// <summary>Enough for so many lanes. Lanes past the last channel repeat it.</summary>
    public static LanePicks[] Of(IReadOnlyList<int> channels, int lanes)
    {
        return [.. Enumerable.Range(0, lanes / Count).Select(four => four * Count).Select(at => new LanePicks(At(at), At(at + 1), At(at + 2), At(at + 3)))];

        int At(int lane) => channels[Math.Min(lane, channels.Count - 1)];
    }

    /// <summary>A whole vector, from these picks and those that follow them in their array.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Floats(ref LanePicks picks, ref float frame) =>
        Vector<float>.Count == Count ? picks.Read(ref frame).AsVector()
        : Vector<float>.Count == 2 * Count ? Eight(ref picks, ref frame).AsVector()
        : Vector512.Create(Eight(ref picks, ref frame), Eight(ref Unsafe.Add(ref picks, 2), ref frame)).AsVector();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector128<float> Read(ref float frame) =>
        Vector128.Create(Unsafe.Add(ref frame, First), Unsafe.Add(ref frame, Second), Unsafe.Add(ref frame, Third), Unsafe.Add(ref frame, Fourth));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Eight(ref LanePicks picks, ref float frame) => Vector256.Create(picks.Read(ref frame), Unsafe.Add(ref picks, 1).Read(ref frame));
}
