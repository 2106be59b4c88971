namespace StreamDetect.Signal;

/// <summary>The shape of a source's frames. A frame is one sample of every channel, in microvolts, in the order of the labels.</summary>
public sealed record SignalLayout(IReadOnlyList<string> Labels, double RateHz)
{
    private const double MinimumRateHz = 100;
    public const double MaximumRateHz = 5000;

    public TimeSpan TimeOf(double frames) => TimeSpan.FromTicks((long)Math.Round(frames / RateHz * TimeSpan.TicksPerSecond));

    /// <summary>To the nearest frame.</summary>
    public long FramesIn(TimeSpan time) => (long)Math.Round(time.TotalSeconds * RateHz);

    public string? WhyRateIsUnusable() => RateHz is >= MinimumRateHz and <= MaximumRateHz
        ? null
        : $"the rate is {RateHz} Hz, and analysis needs {MinimumRateHz} to {MaximumRateHz} Hz";
}
