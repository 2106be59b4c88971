using StreamDetect.Detection;
using StreamDetect.Server.Display;

namespace StreamDetect.Server.Clips;

/// <summary>Decides which of a stream's samples and scores belong to one alarm's clip, and hands them to the writer.</summary>
internal sealed class ClipCut(string alarmId, EegRing ring, Queue<(TimeSpan End, float Score)> scores, TimeSpan longest, ClipWriter writer)
{
    /// <summary>How long after its start a detection may be decided, and still get the whole lead.</summary>
    public static readonly TimeSpan Hindsight = TimeSpan.FromSeconds(15);

    private static readonly TimeSpan HandOverEvery = TimeSpan.FromSeconds(0.25);

    private readonly ChannelScores channelScores = new();
    private float[] buffer = new float[(int)(HandOverEvery.TotalSeconds * ring.Layout.RateHz) * ring.Layout.Labels.Count];
    private TimeSpan start;
    private TimeSpan seizureEnd;
    private TimeSpan hindsight = Hindsight;
    private TimeSpan copiedUntil;
    private TimeSpan scoredUntil;
    private long nextFrame;
    private bool isFinished;

    public string AlarmId => alarmId;

    private TimeSpan Until => Earlier(seizureEnd + ReviewSpan.Tail, start + longest);

    public void Begin(string bed, SeizureDetection first, DateTimeOffset onsetAt, double? threshold)
    {
        // MNE drops the fraction of a start time, so the lead is stretched to a whole second of the clock.
        var wanted = first.Start - ReviewSpan.Lead - TimeSpan.FromTicks(onsetAt.UtcTicks % TimeSpan.TicksPerSecond);
        var oldest = ring.Read(wanted, buffer);
        (start, copiedUntil) = (oldest.FollowsGap ? oldest.Start : wanted, oldest.Start);
        scoredUntil = start;
        writer.Begin(alarmId, ClipLog.Entry(new ClipHead(
            ClipHead.CurrentVersion, bed, ring.Layout, onsetAt - (first.Start - start), Math.Max(0, SecondsOf(first.Start)), SecondsOf(first.DecidedAt), threshold)));
    }

    public void Detected(SeizureDetection detection)
    {
        seizureEnd = detection.End;
        hindsight = detection.DecidedAt - detection.Start > hindsight ? detection.DecidedAt - detection.Start : hindsight;
        CatchUp();
    }

    public void Scored(in WindowScore window, IReadOnlyList<string> channels)
    {
        if (isFinished || scoredUntil >= Until)
        {
            return;
        }

        channelScores.Add(channels, window.End == seizureEnd ? window.ChannelScores.Span : []);
        ClipScore[] fresh = [.. scores.Where(past => past.End > scoredUntil && past.End <= Until).Select(past => new ClipScore(SecondsOf(past.End), past.Score))];
        scoredUntil = Earlier(window.End, Until);
        writer.Append(alarmId, ClipLog.Entry(new ClipEvidence(SecondsOf(seizureEnd), fresh, channelScores.Peaks, channelScores.AtAlarm)));
    }

    /// <summary>The ring has new frames.</summary>
    public void Advance()
    {
        var now = ring.End;
        if (now - copiedUntil >= HandOverEvery)
        {
            CatchUp();
        }

        // Past the tail the clip only waits, for as long as a detection could still continue the alarm.
        if (now > seizureEnd + DetectionMerger.MergeGap + hindsight || (now >= start + longest && seizureEnd + ReviewSpan.Tail >= start + longest))
        {
            Finish();
        }
    }

    public void CatchUp()
    {
        var lastFrame = FrameOf(Until);
        while (!isFinished && nextFrame < lastFrame && ring.Read(copiedUntil, buffer) is { Frames: > 0 } block)
        {
            var first = block.FollowsGap ? Math.Max(nextFrame, FrameOf(block.Start)) : nextFrame;
            if (first >= lastFrame)
            {
                return;
            }

            var frames = (int)Math.Min(block.Frames, lastFrame - first);
            writer.Append(alarmId, ClipLog.Entry(first, buffer.AsSpan(0, frames * ring.Layout.Labels.Count)));
            (nextFrame, copiedUntil) = (first + frames, block.Start + ring.Layout.TimeOf(frames));
        }
    }

    public void Finish()
    {
        if (!isFinished)
        {
            CatchUp();
            (isFinished, buffer) = (true, []);
            writer.Finish(alarmId);
        }
    }

    private static TimeSpan Earlier(TimeSpan one, TimeSpan other) => one < other ? one : other;

    private double SecondsOf(TimeSpan sampleTime) => (sampleTime - start).TotalSeconds;

    private long FrameOf(TimeSpan sampleTime) => (long)Math.Round(SecondsOf(sampleTime) * ring.Layout.RateHz);
}
