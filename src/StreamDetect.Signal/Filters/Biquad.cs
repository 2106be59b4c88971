using System.Numerics;

namespace StreamDetect.Signal;

/// <summary>(B0 + B1/z + B2/z²) / (1 + A1/z + A2/z²).</summary>
internal readonly record struct Biquad(double B0, double B1, double B2, double A1, double A2)
{
    /// <summary>A notch whose 3 dB width is its frequency over <paramref name="quality"/>.</summary>
    public static Biquad Notch(double frequencyHz, double quality, double rateHz)
    {
        var angle = 2 * Math.PI * frequencyHz / rateHz;
        var gain = 1 / (1 + Math.Tan(angle / quality / 2));
        var middle = -2 * gain * Math.Cos(angle);
        return new Biquad(gain, middle, gain, middle, (2 * gain) - 1);
    }

    public double GainAt(double cyclesPerSample)
    {
        var delay = Complex.FromPolarCoordinates(1, -2 * Math.PI * cyclesPerSample);
        return ((B0 + (delay * (B1 + (delay * B2)))) / (1 + (delay * (A1 + (delay * A2))))).Magnitude;
    }

    public Biquad WithUnitGainAt(double cyclesPerSample)
    {
        var gain = GainAt(cyclesPerSample);
        return this with { B0 = B0 / gain, B1 = B1 / gain, B2 = B2 / gain };
    }
}
