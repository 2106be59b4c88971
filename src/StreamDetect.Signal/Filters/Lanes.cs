using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace StreamDetect.Signal;

public static class Lanes
{
    private const int CacheLineBytes = 64;

    /// <summary>Pads a channel count to whole vectors, of floats and so of doubles too.</summary>
    internal static int RoundUp(int channels) => CountVectors<float>(channels) * Vector<float>.Count;

    internal static int CountVectors<T>(int channels) => (channels + Vector<T>.Count - 1) / Vector<T>.Count;

    /// <summary>Memory in which no vector straddles two cache lines.</summary>
    public static ArraySegment<T> Allocate<T>(int length)
        where T : unmanaged
    {
        var array = GC.AllocateArray<T>(length + (CacheLineBytes / Unsafe.SizeOf<T>()), pinned: true);
        return new ArraySegment<T>(array, (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(array, 0) & (CacheLineBytes - 1)) / Unsafe.SizeOf<T>(), length);
    }
}
