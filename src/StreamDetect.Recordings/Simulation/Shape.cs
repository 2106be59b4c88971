namespace StreamDetect.Recordings.Simulation;

internal static class Shape
{
    public static double Bell(double x, double width) => Math.Exp(-x * x / (2 * width * width));

    /// <summary>A bell with one width before its peak and another after.</summary>
    public static double Peak(double x, double rise, double fall) => Bell(x, x < 0 ? rise : fall);

    /// <summary>Goes smoothly from 0 to 1 between two points.</summary>
    public static double Ramp(double x, double from, double to) => Math.Clamp((x - from) / (to - from), 0, 1) is var s ? s * s * (3 - (2 * s)) : 0;

    /// <summary>1 between 0 and the end, with a smooth edge inside each.</summary>
    public static double Fade(double x, double end, double rise, double fall) =>
        Ramp(x, 0, Math.Min(rise, end / 3)) * Ramp(end - x, 0, Math.Min(fall, end / 3));

    /// <summary>A negative spike that peaks at 0 s, its positive trough, and the slow wave. About 1 from peak to peak.</summary>
    public static double SpikeAndWave(double t, double spikeSeconds, double waveSeconds, double waveShare) =>
        (-0.75 * Peak(t, spikeSeconds / 5.5, spikeSeconds / 4.5))
        + (0.3 * Peak(t - (spikeSeconds * 0.8), spikeSeconds / 3.5, spikeSeconds / 2))
        - (waveShare * Peak(t - spikeSeconds - (waveSeconds * 0.45), waveSeconds / 5, waveSeconds / 4.5));
}
