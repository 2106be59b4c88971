namespace StreamDetect.Signal;

/// <summary>A causal Butterworth band-pass with mains notches.</summary>
/// <param name="LowHz">The lower edge, or null for none.</param>
/// <param name="HighHz">The upper edge, or null for none.</param>
/// <param name="Order">The order of each edge.</param>
/// <param name="NotchHz">The mains frequencies to remove.</param>
public sealed record Band(double? LowHz, double? HighHz, int Order, IReadOnlyList<double> NotchHz)
{
    private const double NotchQuality = 30;

    // Closer to the Nyquist frequency, poles reach the unit circle and the filter rings without end.
    private const double HighestShareOfRate = 0.49;

    /// <summary>An edge or a notch that the rate cannot carry is left out.</summary>
    internal Biquad[] Design(double rateHz)
    {
        var limitHz = rateHz * HighestShareOfRate;
        Biquad[] edges = (LowHz < limitHz ? LowHz : null, HighHz < limitHz ? HighHz : null) switch
        {
            ({ } low, { } high) => Butterworth.BandPass(Order, low, high, rateHz),
            ({ } low, null) => Butterworth.HighPass(Order, low, rateHz),
            (null, { } high) => Butterworth.LowPass(Order, high, rateHz),
            _ => [],
        };
        return [.. edges, .. NotchHz.Where(notch => notch < limitHz).Select(notch => Biquad.Notch(notch, NotchQuality, rateHz))];
    }
}
