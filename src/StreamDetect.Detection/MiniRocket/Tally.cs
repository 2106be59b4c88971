using System.Runtime.CompilerServices;

namespace StreamDetect.Detection;

/// <summary>Counts the values above each of one to six biases. It lives in registers: six biases and their counts take 12 of AVX2's 16.</summary>
internal struct Tally<TLanes, TVector, TBiases>
    where TLanes : IFloatLanes<TVector>
    where TVector : struct
    where TBiases : IConstant
{
    private readonly TVector bias0, bias1, bias2, bias3, bias4, bias5;
    private TVector count0, count1, count2, count3, count4, count5;

    // Values are counted one step late: comparisons that wait for their convolution would fill the processor's scheduler.
    private TVector waiting;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Tally(in InlineArray6<float> biases)
    {
        waiting = TLanes.Broadcast(float.NaN);
        bias0 = TLanes.Broadcast(biases[0]);
        bias1 = TBiases.Value > 1 ? TLanes.Broadcast(biases[1]) : default;
        bias2 = TBiases.Value > 2 ? TLanes.Broadcast(biases[2]) : default;
        bias3 = TBiases.Value > 3 ? TLanes.Broadcast(biases[3]) : default;
        bias4 = TBiases.Value > 4 ? TLanes.Broadcast(biases[4]) : default;
        bias5 = TBiases.Value > 5 ? TLanes.Broadcast(biases[5]) : default;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(TVector values)
    {
        count0 = TLanes.CountAbove(count0, waiting, bias0);
        count1 = TBiases.Value > 1 ? TLanes.CountAbove(count1, waiting, bias1) : default;
        count2 = TBiases.Value > 2 ? TLanes.CountAbove(count2, waiting, bias2) : default;
        count3 = TBiases.Value > 3 ? TLanes.CountAbove(count3, waiting, bias3) : default;
        count4 = TBiases.Value > 4 ? TLanes.CountAbove(count4, waiting, bias4) : default;
        count5 = TBiases.Value > 5 ? TLanes.CountAbove(count5, waiting, bias5) : default;
        waiting = values;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CopyTo(ref int counts)
    {
        Add(default);
        counts = TLanes.Total(count0);
        Unsafe.Add(ref counts, 1) = TBiases.Value > 1 ? TLanes.Total(count1) : 0;
        Unsafe.Add(ref counts, 2) = TBiases.Value > 2 ? TLanes.Total(count2) : 0;
        Unsafe.Add(ref counts, 3) = TBiases.Value > 3 ? TLanes.Total(count3) : 0;
        Unsafe.Add(ref counts, 4) = TBiases.Value > 4 ? TLanes.Total(count4) : 0;
        Unsafe.Add(ref counts, 5) = TBiases.Value > 5 ? TLanes.Total(count5) : 0;
    }
}
