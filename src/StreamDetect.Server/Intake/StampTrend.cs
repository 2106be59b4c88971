namespace StreamDetect.Server.Intake;

/// <summary>
/// Tells a wrong rate from dropped samples, by the lowest lead of each second. Jitter and bursts leave that floor level,
/// a drop lifts it once, and a wrong rate tilts it.
/// </summary>
internal sealed class StampTrend(double rateHz)
{
    // Catches 250 Hz for 256, and 500 for 512.
    private const double RateTolerance = 0.015;
    private const double SmallestStepSeconds = 0.03;
    private const int LongestStride = 9;
    private const int BlocksAfterStep = 3;
    private const int BlocksAroundStep = 8;
    private const int BlocksToRecover = 3;

    private readonly EvenSpacing spacing = new(rateHz);

    // Newest first.
    private readonly Block[] blocks = new Block[(3 * LongestStride) + 1];
    private int blockCount;
    private int blocksSinceWrong;
    private double droppedSeconds;
    private double lastLead = double.NaN;
    private double firstLead;
    private double floor = double.PositiveInfinity;
    private double floorWithoutSkips = double.PositiveInfinity;
    private double largestRise;
    private int samples;

    /// <summary>How often samples were found missing without a gap.</summary>
    public long Drops { get; private set; }

    /// <summary>The rate that the stamps show, while it is not the declared one. Infinite if they stand still.</summary>
    public double? WrongRateHz { get; private set; }

    /// <summary>The lowest lead of the last second or two.</summary>
    public double RecentFloor => Math.Min(floor, blockCount > 0 ? blocks[0].Floor + droppedSeconds : floor);

    /// <param name="lead">How far a sample's stamp is ahead of its count, gaps aside.</param>
    public void Add(double lead)
    {
        // A stream far slower than declared ends its blocks by the stamps, to be found as soon.
        if (samples >= rateHz || (samples >= rateHz / 8 && lead - firstLead + (samples / rateHz) >= 1 && lastLead - floor > SmallestStepSeconds))
        {
            EndBlock();
        }

        var rise = double.IsNaN(lastLead) ? 0 : lead - lastLead;
        spacing.Add(rise);
        firstLead = samples++ == 0 ? lead : firstLead;
        (floor, floorWithoutSkips) = (Math.Min(floor, lead), Math.Min(floorWithoutSkips, lead - spacing.SkippedSeconds));
        (largestRise, lastLead) = (Math.Max(largestRise, rise), lead);
    }

    private void EndBlock()
    {
        var skipped = spacing.EndBlock(samples);
        Array.Copy(blocks, 0, blocks, 1, blocks.Length - 1);
        blocks[0] = new Block((skipped > 0 ? floorWithoutSkips : floor) - droppedSeconds, samples / rateHz, largestRise);
        blockCount = Math.Min(blockCount + 1, blocks.Length);
        droppedSeconds += skipped;
        (floor, floorWithoutSkips, largestRise, samples) = (double.PositiveInfinity, double.PositiveInfinity, 0, 0);

        if ((Tilt(1) ?? Tilt(3) ?? Tilt(LongestStride)) is { } tilt)
        {
            // The first figure stands unless the rate changes again, so that the alarm's message does too.
            var hz = tilt > -0.999 ? rateHz / (1 + tilt) : double.PositiveInfinity;
            WrongRateHz = WrongRateHz is { } known && (Tilt(1) is null || Math.Abs(hz - known) < known / 3) ? known : hz;
            blocksSinceWrong = 0;
        }
        else if (WrongRateHz is not null)
        {
            (WrongRateHz, blockCount) = ++blocksSinceWrong < BlocksToRecover ? (WrongRateHz, blockCount) : (null, 1);
        }
        else if (TakeStep() || skipped > 0)
        {
            Drops++;
        }
    }

    // Seconds of lead gained in each second, if three spans in a row agree on it and jitter cannot explain it.
    private double? Tilt(int stride)
    {
        if (blockCount <= 3 * stride)
        {
            return null;
        }

        var (gain, seconds) = (blocks[0].Floor - blocks[3 * stride].Floor, 0.0);
        for (var block = 0; block < 3 * stride; block++)
        {
            // A rising floor lies at the start of its block, and a falling one at the end.
            seconds += blocks[gain > 0 ? block + 1 : block].Seconds;
        }

        var isSteady = Math.Abs(gain) > Math.Max(RateTolerance * seconds, 2 * Jitter(3 * stride));
        for (var block = 0; block < 3 * stride; block += stride)
        {
            isSteady &= Math.Abs(blocks[block].Floor - blocks[block + stride].Floor - (gain / 3)) < Math.Abs(gain) / 9;
        }

        return isSteady ? gain / seconds : null;
    }

    // Finds a floor that rose and stayed, and levels it so that it counts once.
    private bool TakeStep()
    {
        var known = Math.Min(blockCount, BlocksAroundStep);
        var (after, before, largestFall) = (double.PositiveInfinity, double.NegativeInfinity, 0.0);
        for (var block = 0; block < known; block++)
        {
            (after, before) = block < BlocksAfterStep ? (Math.Min(after, blocks[block].Floor), before) : (after, Math.Max(before, blocks[block].Floor));
            largestFall = block == 0 ? 0 : Math.Max(largestFall, blocks[block].Floor - blocks[block - 1].Floor);
        }

        var (step, climb) = (after - before, Math.Min(blocks[0].Floor - blocks[1].Floor, blocks[1].Floor - blocks[2].Floor));
        if (known <= BlocksAfterStep || climb > RateTolerance || step < SmallestStepSeconds + Jitter(known) + (2 * largestFall))
        {
            return false;
        }

        droppedSeconds += step;
        for (var block = 0; block < BlocksAfterStep; block++)
        {
            blocks[block] = blocks[block] with { Floor = blocks[block].Floor - step };
        }

        return step <= Beds.SampleClock.LongestTrustedJumpSeconds;
    }

    // The median of the blocks' largest rises, which one drop does not move.
    private double Jitter(int count)
    {
        Span<double> rises = stackalloc double[count];
        for (var block = 0; block < count; block++)
        {
            rises[block] = blocks[block].LargestRise;
        }

        rises.Sort();
        return rises[(count - 1) / 2];
    }

    private readonly record struct Block(double Floor, double Seconds, double LargestRise);
}
