namespace StreamDetect.Recordings;

/// <summary>Reads a source to its end. Progress is the share done.</summary>
public static class SourceFeeding
{
    private const int BlockFrames = 2048;

    /// <param name="take">Its frames last until it returns.</param>
    /// <returns>The end of the last frame.</returns>
    public static TimeSpan ReadBlocks(this IEegSource source, Action<EegBlock, ReadOnlySpan<float>> take, Action<double>? progress, CancellationToken cancellation)
    {
        var width = source.Layout.Labels.Count;
        var buffer = new float[BlockFrames * width];
        var end = TimeSpan.Zero;
        while (source.Read(buffer) is { Frames: > 0 } block)
        {
            cancellation.ThrowIfCancellationRequested();
            take(block, buffer.AsSpan(0, block.Frames * width));
            end = block.Start + source.Layout.TimeOf(block.Frames);
            progress?.Invoke(end / source.Duration ?? 0);
        }

        return end;
    }

    /// <summary>Pushes every frame, and ends a run at each gap and at the end.</summary>
    /// <param name="endRun">Gets the time of the next frame.</param>
    public static void Feed(
        this IEegSource source, Action<ReadOnlySpan<float>> push, Action<TimeSpan> endRun, Action<double>? progress = null, CancellationToken cancellation = default)
    {
        endRun(source.ReadBlocks(Take, progress, cancellation));

        void Take(EegBlock block, ReadOnlySpan<float> frames)
        {
            if (block.FollowsGap)
            {
                endRun(block.Start);
            }

            push(frames);
        }
    }
}
