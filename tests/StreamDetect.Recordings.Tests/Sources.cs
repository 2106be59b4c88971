using StreamDetect.Signal;

namespace StreamDetect.Recordings.Tests;

internal static class Sources
{
    /// <summary>Reads to the end, with the buffer sizes in turn, and disposes the source.</summary>
    public static float[] ReadAll(this IEegSource source, params int[] frameCounts)
    {
        using var owned = source;
        var width = source.Layout.Labels.Count;
        var all = new List<float>();
        for (var turn = 0; ; turn++)
        {
            var buffer = new float[width * (frameCounts.Length == 0 ? 1000 : frameCounts[turn % frameCounts.Length])];
            if (source.Read(buffer).Frames is not (> 0 and var frames))
            {
                return [.. all];
            }

            all.AddRange(buffer.AsSpan(0, frames * width));
        }
    }

    public static double[] Column(this float[] frames, int channel, int width) => [.. frames.Where((_, i) => i % width == channel).Select(value => (double)value)];

    public static string Refusal(Func<object> act) => Assert.Throws<StreamDetectException>(act).Message;
}
