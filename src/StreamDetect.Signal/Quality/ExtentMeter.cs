using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace StreamDetect.Signal;

/// <summary>Follows the <see cref="Extent"/> of several channels, a vector of them at a time.</summary>
internal sealed class ExtentMeter
{
    private readonly LanePicks[] plusPicks;
    private readonly LanePicks[] minusPicks;
    private readonly int[] hasMinus;
    private readonly Group[] groups;
    private readonly int leastWidth;

    /// <param name="channels">Each is one source channel, less another or <see cref="Derivation.NoChannel"/>.</param>
    public ExtentMeter((int Plus, int Minus)[] channels)
    {
        var lanes = Lanes.RoundUp(channels.Length);
        plusPicks = LanePicks.Of([.. channels.Select(channel => channel.Plus)], lanes);
        minusPicks = LanePicks.Of([.. channels.Select(channel => Math.Max(channel.Minus, 0))], lanes);
        hasMinus = [.. channels.Select(channel => channel.Minus == Derivation.NoChannel ? 0 : -1), .. new int[lanes - channels.Length]];
        groups = new Group[Lanes.CountVectors<float>(channels.Length)];
        leastWidth = LanePicks.LeastWidth(channels.Select(channel => Math.Max(channel.Plus, channel.Minus)));
        Reset();
    }

    public Extent this[int channel]
    {
        get
        {
            var (index, lane) = Math.DivRem(channel, Vector<float>.Count);
            ref var group = ref groups[index];
            return new Extent(group.Lowest[lane], group.Highest[lane], group.AtLowest[lane] + group.AtHighest[lane], group.AllFinite[lane] == 0);
        }
    }

    public void Reset() => Array.Fill(groups, new Group { Lowest = new(float.PositiveInfinity), Highest = new(float.NegativeInfinity), AllFinite = Vector<int>.AllBitsSet });

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<float> frames, int width)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(width, leastWidth);
        for (int index = 0, lane = 0; index < groups.Length; index++, lane += Vector<float>.Count)
        {
            ref var plus = ref plusPicks[lane / LanePicks.Count];
            ref var minus = ref minusPicks[lane / LanePicks.Count];
            ref var group = ref groups[index];
            var subtracted = new Vector<int>(hasMinus, lane).As<int, float>();
            var subtracts = hasMinus.AsSpan(lane, Vector<float>.Count).Contains(-1);
            var (lowest, highest, atLowest, atHighest, allFinite) = (group.Lowest, group.Highest, group.AtLowest, group.AtHighest, group.AllFinite);
            for (var at = 0; at <= frames.Length - width; at += width)
            {
                ref var frame = ref Unsafe.Add(ref MemoryMarshal.GetReference(frames), at);
                var value = LanePicks.Floats(ref plus, ref frame);
                if (subtracts)
                {
                    value -= LanePicks.Floats(ref minus, ref frame) & subtracted;
                }

                // All bits set is a NaN, which fails every comparison. As an integer it is -1, so subtracting it counts.
                var isFinite = Vector.LessThan(Vector.Abs(value), new Vector<float>(float.PositiveInfinity));
                value |= (~isFinite).As<int, float>();
                Vector<int> isLower = Vector.LessThan(value, lowest), isHigher = Vector.GreaterThan(value, highest);
                atLowest = Vector.AndNot(atLowest, isLower) - Vector.LessThanOrEqual(value, lowest);
                atHighest = Vector.AndNot(atHighest, isHigher) - Vector.GreaterThanOrEqual(value, highest);
                lowest = Vector.ConditionalSelect(isLower, value, lowest);
                highest = Vector.ConditionalSelect(isHigher, value, highest);
                allFinite &= isFinite;
            }

            (group.Lowest, group.Highest, group.AtLowest, group.AtHighest, group.AllFinite) = (lowest, highest, atLowest, atHighest, allFinite);
        }
    }

    private struct Group
    {
        public Vector<float> Lowest;
        public Vector<float> Highest;
        public Vector<int> AtLowest;
        public Vector<int> AtHighest;
        public Vector<int> AllFinite;
    }
}
