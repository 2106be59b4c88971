namespace StreamDetect.Lsl;

/// <summary>
/// liblsl's post-processing of stamps: add the clock correction, dejitter, monotonise.
/// Dejitter hides gaps, so look for them in the raw stamps, and start a new filter after each.
/// </summary>
/// <param name="nominalRateHz">At 0, an irregular stream, dejitter is skipped.</param>
public sealed class StampFilter(double nominalRateHz)
{
    private double origin = double.NaN;
    private double largest = double.NegativeInfinity;
    private double forgetting, intercept, slope, p, q, r, n;

    /// <summary>Replaces each stamp by a line fitted to the stamps so far.</summary>
    public bool Dejitter { get; init; }

    /// <summary>Never lets a stamp fall below an earlier one.</summary>
    public bool Monotonise { get; init; }

    /// <summary>The age at which a stamp has half its weight in the fit.</summary>
    public TimeSpan Halftime { get; init; } = TimeSpan.FromSeconds(90);

    /// <summary>Filters the next stamps in place. One that is not finite stays as it is.</summary>
    public void Apply(Span<double> stamps, double correctionSeconds = 0)
    {
        foreach (ref var stamp in stamps)
        {
            if (double.IsFinite(stamp))
            {
                stamp += correctionSeconds;
                stamp = Dejitter && nominalRateHz > 0 ? Fit(stamp) : stamp;
                stamp = Monotonise ? largest = Math.Max(largest, stamp) : stamp;
            }

            n++;
        }
    }

    // Recursive least squares of stamp against sample number; p, q and r are the inverse covariance.
    private double Fit(double stamp)
    {
        if (double.IsNaN(origin))
        {
            (origin, slope, p, r, n) = (Math.Floor(stamp), 1 / nominalRateHz, 1e10, 1e10, 0);
            forgetting = Math.Pow(2, -1 / (nominalRateHz * Halftime.TotalSeconds));
        }

        double x = p + (n * q), y = q + (n * r);
        var gain = forgetting + x + (n * y);
        var error = stamp - origin - (intercept + (n * slope));
        p = (p - (x * x / gain)) / forgetting;
        q = (q - (x * y / gain)) / forgetting;
        r = (r - (y * y / gain)) / forgetting;
        intercept += error * (p + (n * q));
        slope += error * (q + (n * r));
        return origin + intercept + (n * slope);
    }
}
