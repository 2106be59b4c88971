using StreamDetect.Recordings;
using StreamDetect.Signal;

namespace StreamDetect.Server.Clips;

/// <summary>A finished clip's samples as its log gave them: with NaN where its annotations say that EDF had to fill in.</summary>
internal sealed class FinishedEeg : IEegSource
{
    private readonly IEegSource edf;
    private readonly (long First, long End, int Channel)[] holes;

    public FinishedEeg(string path, SignalLayout stream)
    {
        // A clip holds only what its bed read, which may include labels that a model takes as stored.
        var stored = Recording.Open(path);
        var recording = stored.With(new ChannelMap { Wanted = [.. stored.Channels.Select(channel => channel.Label)] });
        edf = recording.OpenEeg();
        holes =
        [
            .. from note in recording.Annotations
               from channel in recording.EegChannels.Index()
               where note.Text == ClipSurvey.Gap || note.Text == ClipSurvey.FaultText(ClipSurvey.NotANumber, stream.Labels.ElementAtOrDefault(channel.Item))
               select (FrameAt(note.OnsetSeconds), FrameAt(note.OnsetSeconds + note.DurationSeconds), channel.Index),
        ];
    }

    public SignalLayout Layout => edf.Layout;

    public TimeSpan? Duration => edf.Duration;

    public EegBlock Read(Span<float> frames)
    {
        var block = edf.Read(frames);
        var start = Layout.FramesIn(block.Start);
        foreach (var (first, end, channel) in holes)
        {
            for (var frame = Math.Max(0, first - start); frame < Math.Min(block.Frames, end - start); frame++)
            {
                frames[((int)frame * Layout.Labels.Count) + channel] = float.NaN;
            }
        }

        return block;
    }

    public void Dispose() => edf.Dispose();

    private long FrameAt(double seconds) => Layout.FramesIn(TimeSpan.FromSeconds(seconds));
}
