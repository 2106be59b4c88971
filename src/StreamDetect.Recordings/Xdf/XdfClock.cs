namespace StreamDetect.Recordings.Xdf;

/// <summary>What to add to the sender's clock, at a time on that clock, to get the recorder's.</summary>
internal readonly record struct ClockOffset(double Time, double Value);

/// <summary>Turns one stream's stamps, taken in order, into the recorder's time.</summary>
internal sealed class XdfClock(IReadOnlyList<ClockOffset> offsets)
{
    private const double OutlierSeconds = 1e-4;
    private const int MostRounds = 100;

    private readonly (double First, double Last, LineFit Line)[] runs = [.. Split(offsets).Select(run => (run[0].Time, run[^1].Time, Fit(run)))];
    private int run;

    /// <summary>Wide enough for Unix time, and narrow enough that no sum overflows.</summary>
    public static bool IsTime(double seconds) => Math.Abs(seconds) < 1e13;

    public double Synchronise(double stamp)
    {
        while (run + 1 < runs.Length && Math.Abs(stamp - runs[run + 1].First) < Math.Abs(stamp - runs[run].Last))
        {
            run++;
        }

        return runs.Length == 0 ? stamp : stamp + runs[run].Line.At(stamp);
    }

    /// <summary>A run ends where the sender's clock was reset.</summary>
    private static IEnumerable<ArraySegment<ClockOffset>> Split(IReadOnlyList<ClockOffset> offsets)
    {
        ClockOffset[] all = [.. offsets], steps = [.. all.Zip(all.Skip(1), (before, after) => new ClockOffset(after.Time - before.Time, after.Value - before.Value))];
        var (usualTime, usualValue) = (Median(steps.Select(step => step.Time)), Median(steps.Select(step => step.Value)));
        for (int first = 0, i = 0; i < all.Length; i++)
        {
            if (i == steps.Length || steps[i].Time < 0 || (Math.Abs(steps[i].Time - usualTime) > 5 && Math.Abs(steps[i].Value - usualValue) > 1))
            {
                yield return new ArraySegment<ClockOffset>(all, first, i + 1 - first);
                first = i + 1;
            }
        }
    }

    /// <summary>Huber regression by reweighting, from the median.</summary>
    private static LineFit Fit(ArraySegment<ClockOffset> run)
    {
        var line = default(LineFit);
        line.Add(0, Median(run.Select(offset => offset.Value)));
        for (var (round, moved) = (0, 1.0); round < MostRounds && moved > 1e-8; round++)
        {
            var next = default(LineFit);
            foreach (var (time, value) in run)
            {
                next.Add(time, value, Math.Min(1, OutlierSeconds / Math.Abs(value - line.At(time))));
            }

            moved = Math.Abs(next.At(run[0].Time) - line.At(run[0].Time)) + Math.Abs(next.At(run[^1].Time) - line.At(run[^1].Time));
            line = next;
        }

        return line;
    }

    private static double Median(IEnumerable<double> values) =>
        values.Order().ToArray() is { Length: > 0 } sorted ? (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2 : 0;
}
