using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace StreamDetect.Signal;

/// <summary>Makes and filters the bipolar channels, and remembers when each last held something that cannot be EEG.</summary>
internal sealed class BipolarStage
{
    // Ten volts: beyond any amplifier, and small enough that nothing downstream overflows.
    public const double LargestMicrovolts = 1e7;
    private const double StuckSeconds = 1;

    private readonly LeadGroup[] groups;
    private readonly int leastWidth;

    public BipolarStage(Derivation derivation, double rateHz)
    {
        groups = [.. derivation.Terms.Chunk(LeadGroup.Count).Select(terms => new LeadGroup(terms, (int)(StuckSeconds * rateHz)))];
        leastWidth = LanePicks.LeastWidth(derivation.Terms.Select(term => Math.Max(term.Plus, term.Minus)));
        Reset();
    }

    public long Frames { get; private set; }

    /// <summary>The last frame at which the channel was not a number, or had been flat or railed for a second. -1 if none.</summary>
    public long LastFaultFrame(int channel) => (long)groups[channel / LeadGroup.Count].LastFaultFrame[channel % LeadGroup.Count];

    /// <summary>Whether the channel had a number in the latest frame.</summary>
    public bool HasNumber(int channel) => groups[channel / LeadGroup.Count].HasNumber.AsInt64()[channel % LeadGroup.Count] != 0;

    public void Reset()
    {
        Frames = 0;
        foreach (ref var group in groups.AsSpan())
        {
            group.Reset();
        }
    }

    /// <summary>A channel without a number holds its last value. The filter is settled on the first number after that.</summary>
    /// <param name="source">Whole frames.</param>
    /// <param name="width">The channels in each.</param>
    /// <param name="filtered">Gets as many frames, of the filter's stride.</param>
    /// <param name="filter">Of the bipolar channels.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void DeriveAndFilter(ReadOnlySpan<float> source, int width, Span<double> filtered, SectionFilter filter)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(width, leastWidth);
        var (frames, stride) = (source.Length / width, filter.Stride);
        for (var index = 0; index < groups.Length; index++)
        {
            ref var group = ref groups[index];
            for (var done = 0; done < frames;)
            {
                var values = filtered[((done * stride) + (index * LeadGroup.Count))..];
                var count = group.Derive(source[(done * width)..], width, frames - done, Frames + done, values, stride);
                filter.Filter(index, values, count);
                done += count;
                if (done < frames)
                {
                    SettleNewNumbers(index, source.Slice(done * width, width), filter);
                }
            }
        }

        Frames += frames;
    }

    private void SettleNewNumbers(int index, ReadOnlySpan<float> frame, SectionFilter filter)
    {
        ref var group = ref groups[index];
        var values = group.ValueIn(frame);
        var isNew = Vector256.AndNot(LeadGroup.IsNumber(values), group.HasNumber).AsInt64();
        group.HasNumber = LeadGroup.IsNumber(values);
        for (var lane = 0; lane < LeadGroup.Count; lane++)
        {
            if (isNew[lane] != 0)
            {
                filter.Settle((index * LeadGroup.Count) + lane, values[lane]);
            }
        }
    }
}
