using StreamDetect.Detection;
using StreamDetect.Recordings;

namespace StreamDetect.Training.Intracranial;

/// <summary>
/// Cuts a source at every whole second, and takes each through the signal path by itself. Interictal EEG often comes as
/// joined clips and a seizure unbroken, so whatever reached across a join would tell the classes apart.
/// </summary>
internal static class ClipCutter
{
    /// <summary>A second with a gap, or with a flat or missing channel, is left out.</summary>
    public static IEnumerable<(TimeSpan Start, float[] Samples)> Cut(IEegSource source, ModelInput input)
    {
        float[]? samples;
        var cutter = new WindowCutter(input, source.Layout, window => samples = Copy(window, input.WindowSamples));
        var width = source.Layout.Labels.Count;
        var second = new float[(int)Math.Ceiling(source.Layout.RateHz - 1e-6) * width];
        var (filled, start) = (0, TimeSpan.Zero);
        while (source.Read(second.AsSpan(filled)) is { Frames: > 0 } block)
        {
            if (filled == 0 || block.FollowsGap)
            {
                Array.Copy(second, filled, second, 0, block.Frames * width);
                (filled, start) = (0, block.Start);
            }

            filled += block.Frames * width;
            if (filled == second.Length)
            {
                (filled, samples) = (0, null);
                Centre(second, width);
                cutter.Push(second);
                cutter.EndRun(TimeSpan.Zero);
                if (samples is not null)
                {
                    yield return (start, samples);
                }
            }
        }
    }

    // The resampler pads with zeros, which would turn an offset into a step at each end.
    private static void Centre(float[] frames, int width)
    {
        var sums = new double[width];
        for (var at = 0; at < frames.Length; at++)
        {
            sums[at % width] += frames[at];
        }

        for (var at = 0; at < frames.Length; at++)
        {
            frames[at] -= (float)(sums[at % width] / (frames.Length / width));
        }
    }

    private static float[]? Copy(WindowCutter window, int length)
    {
        var samples = new float[window.Channels.Count * length];
        for (var channel = 0; channel < window.Channels.Count; channel++)
        {
            var row = samples.AsSpan(channel * length, length);
            window.CopyTo(channel, row);
            if (!window.IsUsable(channel) || row.IndexOfAnyExcept(0f) < 0)
            {
                return null;
            }
        }

        return samples;
    }
}
