using StreamDetect.Signal;

namespace StreamDetect.Recordings.Reading;

/// <summary>Gives stored frames their times, segment by segment.</summary>
/// <param name="retimes">Whether a segment whose frames do not fill its duration at the layout's rate is resampled until they do.</param>
internal sealed class FrameSource(IDisposable file, FrameReader read, SignalLayout layout, IReadOnlyList<FrameRun> runs, bool retimes) : IEegSource
{
    private Retimer? retimer;
    private int run = -1;
    private long done;
    private long total;

    public SignalLayout Layout => layout;

    public TimeSpan? Duration => TimeSpan.FromSeconds(runs.Count == 0 ? 0 : runs[^1].Segment.EndSeconds);

    public EegBlock Read(Span<float> frames)
    {
        var width = layout.Labels.Count;
        ArgumentOutOfRangeException.ThrowIfLessThan(frames.Length, width);
        if (done == total)
        {
            if (run + 1 == runs.Count)
            {
                return new EegBlock(0, Duration!.Value, FollowsGap: false);
            }

            var (segment, stored) = runs[++run];
            (done, total) = (0, retimes ? Math.Max(1, (long)Math.Round(segment.DurationSeconds * layout.RateHz)) : stored);
            retimer = total == stored ? null : new Retimer(read, width, stored, total);
        }

        var onset = TimeSpan.FromTicks((long)Math.Round(runs[run].Segment.OnsetSeconds * TimeSpan.TicksPerSecond));
        var block = new EegBlock((int)Math.Min(frames.Length / width, total - done), onset + layout.TimeOf(done), FollowsGap: done == 0 && run > 0);
        for (var i = 0; i < block.Frames; i++, done++)
        {
            if (retimer is null)
            {
                read(frames.Slice(i * width, width));
            }
            else
            {
                retimer.Make(done, frames.Slice(i * width, width));
            }
        }

        return block;
    }

    public void Dispose() => file.Dispose();
}
