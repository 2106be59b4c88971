using System.Runtime.InteropServices;
using StreamDetect.V1;

namespace StreamDetect.Cli.Tests.Display;

internal static class Samples
{
    public static float[] Values(this SignalRun run) => MemoryMarshal.Cast<byte, float>(run.Samples.Span).ToArray();

    public static float[] Values(this V1.Signal signal) => [.. signal.Runs.SelectMany(Values)];

    public static float[] Channel(this V1.Signal signal, int channel) => [.. signal.Values().Chunk(signal.Channels.Count).Select(frame => frame[channel])];

    public static IEnumerable<(double Start, double End)> Spans(this V1.Signal signal) => signal.Runs.Select(
        run => (Math.Round(run.StartSeconds, 2), Math.Round(run.StartSeconds + (run.Values().Length / signal.Channels.Count / signal.RateHz), 2)));

    public static void AssertAlike(IEnumerable<float> expected, IEnumerable<float> actual, float microvolts) =>
        Assert.Equal(expected, actual, (one, other) => one.Equals(other) || Math.Abs(one - other) <= microvolts);

    /// <summary>That a step shows a 10 Hz sine of this amplitude.</summary>
    public static void AssertAlpha(SideTrends side, int step, double microvolts)
    {
        var levels = side.Spectrogram.Span.Slice(step * 40, 40).ToArray();
        Assert.Equal(19, Array.IndexOf(levels, levels.Max()));

        // A Hann window spreads a sine's power over 1.5 bins of 0.5 Hz.
        Assert.Equal(10 * Math.Log10(microvolts * microvolts / 2 / 0.75), (levels[19] / 4.0) - 20, 0.3);
        Assert.InRange(side.AeegLowerMicrovolts[step], 1.9 * microvolts, side.AeegUpperMicrovolts[step]);
        Assert.InRange(side.AeegUpperMicrovolts[step], 1.9 * microvolts, 2.05 * microvolts);
    }
}
