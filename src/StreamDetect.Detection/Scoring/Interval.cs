namespace StreamDetect.Detection.Scoring;

/// <summary>Seconds from a recording's start. The end is exclusive.</summary>
internal readonly record struct Interval(double Start, double End)
{
    public double Length => End - Start;

    /// <summary>Sorts, and joins each interval to the last while the gap between them passes the test. Overlap is a negative gap.</summary>
    public static List<Interval> Join(IEnumerable<Interval> intervals, Func<double, bool> closesGap)
    {
        var joined = new List<Interval>();
        foreach (var next in intervals.OrderBy(interval => interval.Start).ThenBy(interval => interval.End))
        {
            if (joined is [.., var last] && closesGap(next.Start - last.End))
            {
                joined[^1] = last with { End = Math.Max(last.End, next.End) };
            }
            else
            {
                joined.Add(next);
            }
        }

        return joined;
    }
}
