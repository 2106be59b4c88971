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

    /// <summary>left x right + addend, fused where the processor can.</summary>
    static abstract TVector MultiplyAdd(TVector left, TVector right, TVector addend);

    /// <summary>Makes the other lanes NaN, which is above nothing.</summary>
    static abstract TVector KeepFirst(TVector values, int lanes);

    /// <summary>Adds 1 to each lane of the counts, which are integers, where the value is above the bias.</summary>
    static abstract TVector CountAbove(TVector counts, TVector values, TVector bias);

    static abstract int Total(TVector counts);
}

internal readonly struct Lanes512 : IFloatLanes<Vector512<float>>
{
    public static int Count => Vector512<float>.Count;

    public static Vector512<float> Broadcast(float value) => Vector512.Create(value);

    public static Vector512<float> Load(ref float source, nint offset) => Vector512.LoadUnsafe(ref source, (nuint)offset);

    public static void Store(Vector512<float> value, ref float destination, nint offset) => value.StoreUnsafe(ref destination, (nuint)offset);

    public static Vector512<float> Add(Vector512<float> left, Vector512<float> right) => left + right;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> MultiplyAdd(Vector512<float> left, Vector512<float> right, Vector512<float> addend) => Vector512.MultiplyAddEstimate(left, right, addend);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> KeepFirst(Vector512<float> values, int lanes) => values | Vector512.GreaterThan(Vector512<int>.Indices, Vector512.Create(lanes - 1)).AsSingle();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> CountAbove(Vector512<float> counts, Vector512<float> values, Vector512<float> bias) =>
        Vector512.ConditionalSelect(Vector512.GreaterThan(values, bias).AsInt32(), counts.AsInt32() + Vector512<int>.One, counts.AsInt32()).AsSingle();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Total(Vector512<float> counts) => Vector512.Sum(counts.AsInt32());
}

internal readonly struct Lanes256 : IFloatLanes<Vector256<float>>
{
    public static int Count => Vector256<float>.Count;

    public static Vector256<float> Broadcast(float value) => Vector256.Create(value);

    public static Vector256<float> Load(ref float source, nint offset) => Vector256.LoadUnsafe(ref source, (nuint)offset);

    public static void Store(Vector256<float> value, ref float destination, nint offset) => value.StoreUnsafe(ref destination, (nuint)offset);

    public static Vector256<float> Add(Vector256<float> left, Vector256<float> right) => left + right;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> MultiplyAdd(Vector256<float> left, Vector256<float> right, Vector256<float> addend) => Vector256.MultiplyAddEstimate(left, right, addend);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> KeepFirst(Vector256<float> values, int lanes) => values | Vector256.GreaterThan(Vector256<int>.Indices, Vector256.Create(lanes - 1)).AsSingle();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> CountAbove(Vector256<float> counts, Vector256<float> values, Vector256<float> bias) =>
        (counts.AsInt32() - Vector256.GreaterThan(values, bias).AsInt32()).AsSingle();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Total(Vector256<float> counts) => Vector256.Sum(counts.AsInt32());
}

internal readonly struct Lanes128 : IFloatLanes<Vector128<float>>
{
    public static int Count => Vector128<float>.Count;

    public static Vector128<float> Broadcast(float value) => Vector128.Create(value);

    public static Vector128<float> Load(ref float source, nint offset) => Vector128.LoadUnsafe(ref source, (nuint)offset);

    public static void Store(Vector128<float> value, ref float destination, nint offset) => value.StoreUnsafe(ref destination, (nuint)offset);

    public static Vector128<float> Add(Vector128<float> left, Vector128<float> right) => left + right;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> MultiplyAdd(Vector128<float> left, Vector128<float> right, Vector128<float> addend) => Vector128.MultiplyAddEstimate(left, right, addend);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> KeepFirst(Vector128<float> values, int lanes) => values | Vector128.GreaterThan(Vector128<int>.Indices, Vector128.Create(lanes - 1)).AsSingle();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<float> CountAbove(Vector128<float> counts, Vector128<float> values, Vector128<float> bias) =>
        (counts.AsInt32() - Vector128.GreaterThan(values, bias).AsInt32()).AsSingle();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Total(Vector128<float> counts) => Vector128.Sum(counts.AsInt32());
}
