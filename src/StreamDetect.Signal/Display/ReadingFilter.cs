namespace StreamDetect.Signal;

/// <summary>From a source's frames to those that a person reads: 1 to 70 Hz, without mains, at the source's rate.</summary>
public sealed class ReadingFilter
{
    /// <summary>After this much signal, where the filter started changes its output by under a part in 10,000.</summary>
    public static readonly TimeSpan Memory = TimeSpan.FromSeconds(2);

    // Readers know waves as a first-order lower edge shapes them. The upper edge is steep, so that samples can then be skipped.
    private static readonly Band Lower = new(1, null, 1, []);
    private static readonly Band Upper = new(null, 70, 4, [50, 60]);

    private readonly BipolarStage bipolar;
    private readonly SectionFilter filter;
    private readonly double[] work;

    public ReadingFilter(ReadingMontage montage)
    {
        var rateHz = montage.Source.RateHz;
        bipolar = new BipolarStage(montage.Derivation, rateHz);
        filter = new SectionFilter([.. Lower.Design(rateHz), .. Upper.Design(rateHz)], montage.Channels.Count);
        work = new double[filter.Stride];
    }

    /// <summary>A channel's latest value, or NaN if it had no number.</summary>
    public float this[int channel] => bipolar.HasNumber(channel) ? (float)work[channel] : float.NaN;

    public void Add(ReadOnlySpan<float> frame) => bipolar.DeriveAndFilter(frame, frame.Length, work, filter);

    /// <summary>After a gap.</summary>
    public void Reset() => bipolar.Reset();
}
