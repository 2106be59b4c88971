using StreamDetect.Signal;

namespace StreamDetect.Recordings.Reading;

/// <summary>Reads what a file still holds after it has shrunk, and tells when the reading is over.</summary>
/// <param name="reopen">The same channels of the file as it is now, or null if nothing more can be read.</param>
/// <param name="ended">Gets the end of the last frame, if the file shrank.</param>
internal sealed class WatchedSource(IEegSource first, Func<IEegSource?> reopen, Action<TimeSpan?> ended) : IEegSource
{
    private IEegSource? source = first;
    private bool shrank;
    private long given;
    private long toSkip;
    private TimeSpan end;

    public SignalLayout Layout { get; } = first.Layout;

    public TimeSpan? Duration { get; } = first.Duration;

    public EegBlock Read(Span<float> frames)
    {
        while (source is not null)
        {
            try
            {
                var block = source.Read(toSkip == 0 ? frames : frames[..(int)Math.Min(frames.Length, toSkip * Layout.Labels.Count)]);
                if (block.Frames == 0)
                {
                    Dispose();
                }
                else if (toSkip > 0)
                {
                    toSkip -= block.Frames;
                }
                else
                {
                    (given, end) = (given + block.Frames, block.Start + Layout.TimeOf(block.Frames));
                    return block;
                }
            }
            catch (StreamDetectException fault) when (InputFile.IsChange(fault))
            {
                // One more try only: a file that keeps shrinking must not keep us here.
                Dispose();
                (source, shrank, toSkip) = (shrank ? null : reopen(), true, given);
            }
        }

        ended(shrank ? end : null);
        return new EegBlock(0, shrank ? end : Duration!.Value, FollowsGap: false);
    }

    public void Dispose()
    {
        source?.Dispose();
        source = null;
    }
}
