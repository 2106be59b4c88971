using StreamDetect.Recordings;
using StreamDetect.Signal;

namespace StreamDetect.Server.Clips;

/// <summary>A log's samples, with NaN in its gaps. MNE reads EDF+D as if it had no gaps, which would shift everything after one.</summary>
internal sealed class LoggedEeg(IEnumerable<ClipEntry> log, SignalLayout layout, long totalFrames) : IEegSource
{
    private readonly IEnumerator<ClipEntry> pieces = log.Where(entry => entry.Kind == ClipEntryKind.Samples).GetEnumerator();
    private long next;
    private long pieceEnd;

    public SignalLayout Layout => layout;

    public TimeSpan? Duration => layout.TimeOf(totalFrames);

    public EegBlock Read(Span<float> frames)
    {
        var channels = layout.Labels.Count;
        if (next == totalFrames)
        {
            return default;
        }

        if (next == pieceEnd)
        {
            pieceEnd = pieces.MoveNext()
                ? pieces.Current.FirstFrame + (pieces.Current.Frames.Length / channels)
                : throw new InvalidDataException("it changed while it was being read");
        }

        var piece = pieces.Current;
        var count = (int)Math.Min(frames.Length / channels, (next < piece.FirstFrame ? piece.FirstFrame : pieceEnd) - next);
        if (next < piece.FirstFrame)
        {
            frames[..(count * channels)].Fill(float.NaN);
        }
        else
        {
            piece.Frames.Slice((int)(next - piece.FirstFrame) * channels, count * channels).CopyTo(frames);
        }

        next += count;
        return new EegBlock(count, layout.TimeOf(next - count), FollowsGap: false);
    }

    public void Dispose() => pieces.Dispose();
}
