using System.Text.Json;
using MathNet.Numerics.Distributions;
using StreamDetect.Detection;
using StreamDetect.Training.Rocket;

namespace StreamDetect.Benchmarks;

/// <summary>The sizes and the kind of data on which the peers' script times MiniROCKET.</summary>
internal static class RocketWork
{
    public const int Channels = 19;
    public const int Length = 1280;
    public const int RequestedFeatures = 10_000;

    /// <summary>White noise. Every second window has a weak 3 Hz rhythm on its first four channels.</summary>
    public static float[][] Windows(int count, int channels)
    {
        var random = new Random(0);
        return [.. Enumerable.Range(0, count).Select(index => Window(channels, 0.15 * (index % 2), random))];
    }

    public static RocketFeature[] Fit(float[][] windows, int seed) => RocketFit.Fit(windows, windows[0].Length / Length, RequestedFeatures, new Random(seed));

    public static PeerTime? TimeDetachRocket(Peers peers, string task, Func<JsonElement, double> pickMs) =>
        peers.Time("detach_rocket with sktime-cython's transform", pickMs, task, peers.Checkout("detach_rocket"), "--cython", peers.Checkout("sktime-cython"));

    private static float[] Window(int channels, double amplitude, Random random)
    {
        var phase = random.NextDouble();
        var window = new float[channels * Length];
        for (var at = 0; at < window.Length; at++)
        {
            var rhythm = at < 4 * Length ? amplitude * Math.Sin(Math.Tau * ((3.0 * (at % Length) / 128) + phase)) : 0;
            window[at] = (float)(Normal.Sample(random, 0, 1) + rhythm);
        }

        return window;
    }
}
