using System.Numerics.Tensors;
using StreamDetect.Server.Clips;
using StreamDetect.Signal;

namespace StreamDetect.Server.Display;

internal static class ClipSignal
{
    private const int ReadFrames = 256;

    /// <summary>As much of a stretch as the clip holds.</summary>
    public static V1.Signal Read(Clip clip, double startSeconds, double durationSeconds)
    {
        using var eeg = clip.OpenEeg();
        var (layout, width) = (eeg.Layout, eeg.Layout.Labels.Count);
        var cutter = new SignalCutter(new ReadingMontage(layout), Within(startSeconds), Within(startSeconds + durationSeconds));
        var frames = new float[ReadFrames * width];
        while (eeg.Read(frames) is { Frames: > 0 } block && block.Start < cutter.Until)
        {
            for (var frame = Math.Max(0, layout.FramesIn(cutter.NeededFrom - block.Start)); frame < block.Frames; frame++)
            {
                // A clip holds its gaps as frames without any number.
                var values = frames.AsSpan((int)frame * width, width);
                if (!TensorPrimitives.IsNaNAll<float>(values))
                {
                    cutter.Add(values, block.Start + layout.TimeOf(frame));
                }
            }
        }

        return cutter.ToMessage();

        TimeSpan Within(double seconds) => seconds < clip.Summary.DurationSeconds
            ? TimeSpan.FromTicks(Math.Min(SignalCutter.OnGrid(layout, TimeSpan.FromSeconds(seconds)).Ticks, TimeSpan.FromSeconds(clip.Summary.DurationSeconds).Ticks))
            : TimeSpan.FromSeconds(clip.Summary.DurationSeconds);
    }
}
