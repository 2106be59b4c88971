using StreamDetect.Recordings;

namespace StreamDetect.Detection;

internal static class SourceFeeding
{
    private const int BlockFrames = 2048;

    /// <summary>Pushes every frame of a source, and ends a run at each gap and at the end.</summary>
    public static void Feed(
        this IEegSource source, Action<ReadOnlySpan<float>> push, Action<TimeSpan> endRun, Action<double>? progress, CancellationToken cancellation)
    {
        var width = source.Layout.Labels.Count;
        var buffer = new float[BlockFrames * width];
        var end = TimeSpan.Zero;
        for (var block = source.Read(buffer); block.Frames > 0; block = source.Read(buffer))
        {
            cancellation.ThrowIfCancellationRequested();
            if (block.FollowsGap)
            {
                endRun(block.Start);
            }

            push(buffer.AsSpan(0, block.Frames * width));
            end = block.Start + source.Layout.TimeOf(block.Frames);
            progress?.Invoke(end / source.Duration ?? 0);
        }

        endRun(end);
    }
}
