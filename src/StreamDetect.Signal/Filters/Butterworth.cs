using System.Numerics;

namespace StreamDetect.Signal;

/// <summary>Butterworth filters by the bilinear transform, as second-order sections.</summary>
internal static class Butterworth
{
    public static Biquad[] LowPass(int order, double edgeHz, double rateHz) =>
        OneEdge(order, Warp(edgeHz, rateHz), zero: -1, passCyclesPerSample: 0);

    // The prototype's poles lie on the unit circle, so their reciprocals are the same set.
    public static Biquad[] HighPass(int order, double edgeHz, double rateHz) =>
        OneEdge(order, Warp(edgeHz, rateHz), zero: 1, passCyclesPerSample: 0.5);

    public static Biquad[] BandPass(int order, double lowHz, double highHz, double rateHz)
    {
        double low = Warp(lowHz, rateHz), high = Warp(highHz, rateHz);
        var centreCyclesPerSample = Math.Atan(Math.Sqrt(low * high)) / Math.PI;
        var sections = new List<Biquad>();
        foreach (var pole in UpperPrototypePoles(order))
        {
            var middle = pole * (high - low) / 2;
            var spread = Complex.Sqrt((middle * middle) - (low * high));
            Complex first = Bilinear(middle + spread), second = Bilinear(middle - spread);
            sections.AddRange(pole.Imaginary == 0
                ? [Section(1, -1, first, second)]
                : [Section(1, -1, first, Complex.Conjugate(first)), Section(1, -1, second, Complex.Conjugate(second))]);
        }

        return [.. sections.Select(section => section.WithUnitGainAt(centreCyclesPerSample))];
    }

    private static Biquad[] OneEdge(int order, double edge, double zero, double passCyclesPerSample) =>
    [
        .. UpperPrototypePoles(order)
            .Select(pole => Bilinear(pole * edge))
            .Select(pole => pole.Imaginary == 0 ? Section(zero, 0, pole, 0) : Section(zero, zero, pole, Complex.Conjugate(pole)))
            .Select(section => section.WithUnitGainAt(passCyclesPerSample)),
    ];

    /// <summary>One of each conjugate pair, then the real pole of an odd order.</summary>
    private static IEnumerable<Complex> UpperPrototypePoles(int order) =>
        Enumerable.Range(0, order / 2)
            .Select(index => Complex.FromPolarCoordinates(1, Math.PI * (order + 1 + (2 * index)) / (2 * order)))
            .Concat(order % 2 == 1 ? [new Complex(-1, 0)] : []);

    private static Biquad Section(double firstZero, double secondZero, Complex firstPole, Complex secondPole) =>
        new(1, -(firstZero + secondZero), firstZero * secondZero, -(firstPole + secondPole).Real, (firstPole * secondPole).Real);

    private static double Warp(double frequencyHz, double rateHz) => Math.Tan(Math.PI * frequencyHz / rateHz);

    private static Complex Bilinear(Complex analogue) => (1 + analogue) / (1 - analogue);
}
