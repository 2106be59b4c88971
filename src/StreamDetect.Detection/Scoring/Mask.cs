namespace StreamDetect.Detection.Scoring;

/// <summary>SzCORE's mask of cells, kept as runs so that its size does not grow with the recording's length.</summary>
internal sealed class Mask
{
    private readonly double rateHz;
    private readonly double cells;
    private readonly List<Interval> runs;

    public Mask(IEnumerable<Interval> events, double recordingSeconds, double rateHz)
    {
        this.rateHz = rateHz;
        cells = Math.Round(recordingSeconds * rateHz);
        runs = Interval.Join(events.Select(CellsOf).Where(run => run.Length > 0), gap => gap <= 0);
    }

    public double Seconds => cells / rateHz;

    /// <summary>The runs of set cells, in seconds.</summary>
    public IEnumerable<Interval> Events => runs.Select(run => new Interval(run.Start / rateHz, run.End / rateHz));

    public long SetCells => (long)runs.Sum(run => run.Length);

    public long SetCellsIn(Interval seconds)
    {
        var within = CellsOf(seconds);
        return (long)runs.Sum(run => Math.Max(0, Math.Min(run.End, within.End) - Math.Max(run.Start, within.Start)));
    }

    // Math.Round takes halves to the even number, as Python does.
    private Interval CellsOf(Interval seconds) =>
        new(Math.Clamp(Math.Round(seconds.Start * rateHz), 0, cells), Math.Clamp(Math.Round(seconds.End * rateHz), 0, cells));
}
