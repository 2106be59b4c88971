using StreamDetect.Recordings;
using StreamDetect.Signal;
using StreamDetect.Training.Data;

namespace StreamDetect.Training.Robustness;

/// <summary>A source's double banana, as an amplifier of another rate would have sent it.</summary>
internal sealed class ResampledSource : ChangedSource
{
    private readonly SignalPath path;
    private readonly float[] buffer;
    private Memory<float> unread;
    private TimeSpan runStart;

    public ResampledSource(IEegSource inner, double rateHz)
        : base(inner)
    {
        path = new SignalPath(inner.Layout, Derivation.Of(Montage.DoubleBanana, inner.Layout.Labels), new Band(0.1, null, 1, []), rateHz);
        buffer = new float[inner.Layout.Labels.Count * 1024];
        Layout = new SignalLayout(path.Channels, rateHz);
    }

    public override SignalLayout Layout { get; }

    public override EegBlock Read(Span<float> frames)
    {
        var (width, count) = (path.Channels.Count, 0);
        var followsGap = false;
        while (count == 0)
        {
            var isOver = false;
            if (unread.IsEmpty)
            {
                var block = Inner.Read(buffer);
                (unread, isOver) = (buffer.AsMemory(0, block.Frames * Inner.Layout.Labels.Count), block.Frames == 0);
                if (block.FollowsGap)
                {
                    path.Reset();
                    (runStart, followsGap) = (block.Start, true);
                }
            }

            ReadOnlySpan<float> rest = unread.Span;
            for (; (count + 1) * width <= frames.Length && (isOver ? path.TryDrain() : path.TryAdvance(ref rest)); count++)
            {
                path.Current.CopyTo(frames[(count * width)..]);
            }

            unread = unread[^rest.Length..];
            if (isOver)
            {
                break;
            }
        }

        return new EegBlock(count, runStart + path.TimeOf(path.Position - count), followsGap);
    }
}
