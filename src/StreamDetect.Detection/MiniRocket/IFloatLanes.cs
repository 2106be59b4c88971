using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace StreamDetect.Detection;

/// <summary>The few vector operations that the kernel needs, so that one loop serves every width.</summary>
internal interface IFloatLanes<TVector>
    where TVector : struct
{
    static abstract int Count { get; }

    static abstract TVector Broadcast(float value);

    static abstract TVector Load(ref float source, nint offset);

    static abstract void Store(TVector value, ref float destination, nint offset);

    static abstract TVector Add(TVector left, TVector right);

    /// <summary>3 x heavy - all. Not fused, so that every processor rounds alike.</summary>
    static abstract TVector Weigh(TVector heavy, TVector all);

    static abstract int CountGreater(TVector left, TVector right);
}

internal readonly struct Lanes512 : IFloatLanes<Vector512<float>>
{
    public static int Count => Vector512<float>.Count;

    public static Vector512<float> Broadcast(float value) => Vector512.Create(value);

    public static Vector512<float> Load(ref float source, nint offset) => Vector512.LoadUnsafe(ref source, (nuint)offset);

    public static void Store(Vector512<float> value, ref float destination, nint offset) => value.StoreUnsafe(ref destination, (nuint)offset);

    public static Vector512<float> Add(Vector512<float> left, Vector512<float> right) => left + right;

    public static Vector512<float> Weigh(Vector512<float> heavy, Vector512<float> all) => (heavy * 3f) - all;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int CountGreater(Vector512<float> left, Vector512<float> right) => BitOperations.PopCount(Vector512.GreaterThan(left, right).ExtractMostSignificantBits());
}

internal readonly struct Lanes256 : IFloatLanes<Vector256<float>>
{
    public static int Count => Vector256<float>.Count;

    public static Vector256<float> Broadcast(float value) => Vector256.Create(value);

    public static Vector256<float> Load(ref float source, nint offset) => Vector256.LoadUnsafe(ref source, (nuint)offset);

    public static void Store(Vector256<float> value, ref float destination, nint offset) => value.StoreUnsafe(ref destination, (nuint)offset);

    public static Vector256<float> Add(Vector256<float> left, Vector256<float> right) => left + right;

    public static Vector256<float> Weigh(Vector256<float> heavy, Vector256<float> all) => (heavy * 3f) - all;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int CountGreater(Vector256<float> left, Vector256<float> right) => BitOperations.PopCount(Vector256.GreaterThan(left, right).ExtractMostSignificantBits());
}

internal readonly struct Lanes128 : IFloatLanes<Vector128<float>>
{
    public static int Count => Vector128<float>.Count;

    public static Vector128<float> Broadcast(float value) => Vector128.Create(value);

    public static Vector128<float> Load(ref float source, nint offset) => Vector128.LoadUnsafe(ref source, (nuint)offset);

    public static void Store(Vector128<float> value, ref float destination, nint offset) => value.StoreUnsafe(ref destination, (nuint)offset);

    public static Vector128<float> Add(Vector128<float> left, Vector128<float> right) => left + right;

    public static Vector128<float> Weigh(Vector128<float> heavy, Vector128<float> all) => (heavy * 3f) - all;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int CountGreater(Vector128<float> left, Vector128<float> right) => BitOperations.PopCount(Vector128.GreaterThan(left, right).ExtractMostSignificantBits());
}
