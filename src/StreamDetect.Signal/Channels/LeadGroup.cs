using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace StreamDetect.Signal;

/// <summary>Four bipolar channels, one to a lane, and when each last held something that cannot be EEG.</summary>
internal struct LeadGroup
{
    public const int Count = LanePicks.Count;

    private readonly LanePicks plusPicks;
    private readonly LanePicks minusPicks;

    // A missing electrode reads the other one, with a weight of 0.
    private readonly Vector256<double> plusWeight;
    private readonly Vector256<double> minusWeight;
    private readonly Vector256<double> stuckFrames;
    private readonly bool areStoredPairs;
    private Vector256<double> lastPlus;
    private Vector256<double> lastMinus;
    private Vector256<double> lastValue;
    private Vector256<double> lastMovedFrame;

    public LeadGroup(Derivation.Term[] terms, int stuckFrames)
    {
        plusPicks = LanePicks.Of([.. terms.Select(term => term.Plus == Derivation.NoChannel ? term.Minus : term.Plus)], Count)[0];
        minusPicks = LanePicks.Of([.. terms.Select(term => term.Minus == Derivation.NoChannel ? term.Plus : term.Minus)], Count)[0];
        foreach (var (lane, term) in terms.Index())
        {
            plusWeight = plusWeight.WithElement(lane, term.Plus == Derivation.NoChannel ? 0 : 1);
            minusWeight = minusWeight.WithElement(lane, term.Minus == Derivation.NoChannel ? 0 : -1);
        }

        areStoredPairs = plusPicks == minusPicks;
        this.stuckFrames = Vector256.Create<double>(stuckFrames);
    }

    public Vector256<double> LastFaultFrame { get; private set; }

    /// <summary>All bits are set in the lanes that had a number in the latest frame.</summary>
    public Vector256<double> HasNumber { get; set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> IsNumber(Vector256<double> value) => Vector256.LessThan(Vector256.Abs(value), Vector256.Create(BipolarStage.LargestMicrovolts));

    public void Reset()
    {
        lastPlus = lastMinus = lastValue = lastMovedFrame = HasNumber = Vector256<double>.Zero;
        LastFaultFrame = Vector256.Create(-1.0);
    }

    public readonly Vector256<double> ValueIn(ReadOnlySpan<float> frame) =>
        Subtract(Read(plusPicks, ref MemoryMarshal.GetReference(frame)), Read(minusPicks, ref MemoryMarshal.GetReference(frame)));

    /// <summary>Derives frames until one in which <see cref="HasNumber"/> would change, and says how many it did.</summary>
    public int Derive(ReadOnlySpan<float> source, int width, int frames, long firstFrame, Span<double> bipolar, int stride) =>
        !Vector256.AllWhereAllBitsSet(HasNumber.AsInt64()) ? Derive<SomeNumbers>(source, width, frames, firstFrame, bipolar, stride)
        : areStoredPairs ? Derive<StoredNumbers>(source, width, frames, firstFrame, bipolar, stride)
        : Derive<AllNumbers>(source, width, frames, firstFrame, bipolar, stride);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Read(LanePicks picks, ref float frame) => Vector256.WidenLower(picks.Read(ref frame).ToVector256Unsafe());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly Vector256<double> Subtract(Vector256<double> plus, Vector256<double> minus) => Vector256.MultiplyAddEstimate(plus, plusWeight, minus * minusWeight);

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private int Derive<TCase>(ReadOnlySpan<float> source, int width, int frames, long firstFrame, Span<double> bipolar, int stride)
        where TCase : struct
    {
        ref var from = ref MemoryMarshal.GetReference(source[..(frames * width)]);
        ref var to = ref MemoryMarshal.GetReference(bipolar[..(((frames - 1) * stride) + Count)]);
        Vector256<double> plusBefore = lastPlus, minusBefore = lastMinus, before = lastValue, moved = lastMovedFrame, fault = LastFaultFrame;
        var (now, numbers, left) = (Vector256.Create<double>(firstFrame), HasNumber.ExtractMostSignificantBits(), frames);
        var picks = plusPicks;
        for (nuint written = 0; left > 0; left--, from = ref Unsafe.Add(ref from, width), written += (nuint)stride, now += Vector256<double>.One)
        {
            Vector256<double> plus = Read(picks, ref from), minus = typeof(TCase) == typeof(StoredNumbers) ? plus : Read(minusPicks, ref from), value = Subtract(plus, minus);
            var isNumber = IsNumber(value);
            if (isNumber.ExtractMostSignificantBits() != numbers)
            {
                break;
            }

            if (typeof(TCase) == typeof(SomeNumbers))
            {
                plus = Vector256.ConditionalSelect(isNumber, plus, plusBefore);
                minus = Vector256.ConditionalSelect(isNumber, minus, minusBefore);
                value = Vector256.ConditionalSelect(isNumber, value, before);
                fault = Vector256.ConditionalSelect(isNumber, fault, now);
            }

            var isStuck = Vector256.Equals(value, before);
            if (typeof(TCase) != typeof(StoredNumbers))
            {
                isStuck |= Vector256.Equals(plus, plusBefore) | Vector256.Equals(minus, minusBefore);
            }

            // Frame numbers only grow, so a maximum takes the place of a choice.
            moved = Vector256.MaxNative(moved, Vector256.AndNot(now, isStuck));
            fault = Vector256.ConditionalSelect(Vector256.GreaterThanOrEqual(now - moved, stuckFrames), now, fault);
            (plusBefore, minusBefore, before) = (plus, minus, value);
            value.StoreUnsafe(ref to, written);
        }

        (lastPlus, lastMinus, lastValue, lastMovedFrame, LastFaultFrame) = (plusBefore, minusBefore, before, moved, fault);
        return frames - left;
    }

    // The cases for which the loop is compiled apart.
    private struct StoredNumbers;

    private struct AllNumbers;

    private struct SomeNumbers;
}
