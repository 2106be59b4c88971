using StreamDetect.Recordings;
using StreamDetect.Signal;

namespace StreamDetect.Training.Intracranial.Kaggle;

/// <summary>Clips as one recording, each at its own second. A second without a clip is a gap.</summary>
internal sealed class JoinedClips(IReadOnlyList<(string Path, double Second)> clips, SignalLayout layout, ChannelMap map) : IEegSource
{
    private ReadOnlyMemory<float> unread;
    private int opened;

    public SignalLayout Layout => layout;

    public TimeSpan? Duration => TimeSpan.FromSeconds(clips[^1].Second + 1);

    public EegBlock Read(Span<float> frames)
    {
        var followsGap = false;
        if (unread.IsEmpty && opened < clips.Count)
        {
            var (path, second) = clips[opened];
            var clip = KaggleClip.Read(path, map);
            unread = clip.Fits(layout) ? clip.Frames : throw new StreamDetectException($"{path}: the file changed while it was in use.");
            followsGap = second > (opened == 0 ? 0 : clips[opened - 1].Second + 1);
            opened++;
        }

        var width = layout.Labels.Count;
        var block = new EegBlock(Math.Min(frames.Length, unread.Length) / width, TimeSpan.FromSeconds(clips[opened - 1].Second + 1) - layout.TimeOf(unread.Length / width), followsGap);
        unread.Span[..(block.Frames * width)].CopyTo(frames);
        unread = unread[(block.Frames * width)..];
        return block;
    }

    public void Dispose()
    {
    }
}
