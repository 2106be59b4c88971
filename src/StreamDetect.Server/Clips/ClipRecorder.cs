using StreamDetect.Detection;
using StreamDetect.Server.Beds;
using StreamDetect.Server.Display;
using StreamDetect.Signal;

namespace StreamDetect.Server.Clips;

/// <summary>One stream's recent EEG, and the clip that is being cut from it. Called on the bed's analysis thread only.</summary>
internal sealed class ClipRecorder(string bed, SignalLayout layout, TimeSpan longest, ClipWriter writer, TimeProvider clock) : IDisposable
{
    // Enough for a clip's lead, and for the quiet that a resumed alarm bridges, which is as long.
    private static readonly TimeSpan Remembered = ReviewSpan.Lead + ClipCut.Hindsight + TimeSpan.FromSeconds(1);

    private readonly Queue<(TimeSpan End, float Score)> scores = [];

    // Only the timer comes from another thread.
    private readonly Lock gate = new();
    private ITimer? streamAway;
    private ClipCut? cut;

    /// <summary>Any thread may read it.</summary>
    public EegRing Recent { get; } = new(layout, Remembered);

    /// <summary>Call before the models see the chunk.</summary>
    public void Add(in Chunk chunk)
    {
        using var held = gate.EnterScope();
        if (chunk.IsEndOfRun)
        {
            // No samples may ever come to say that the alarm cannot resume, so the clock has to.
            cut?.CatchUp();
            streamAway ??= clock.CreateTimer(_ => Finish(), null, DetectionMerger.MergeGap + ClipCut.Hindsight, Timeout.InfiniteTimeSpan);
            return;
        }

        StopWaiting();
        Recent.Add(chunk.Frames, chunk.Start);
        cut?.Advance();
    }

    /// <summary>A window of the seizure model, which reads these channels. Call after the window's detection.</summary>
    public void Scored(in WindowScore window, IReadOnlyList<string> channels)
    {
        using var held = gate.EnterScope();
        while (scores.TryPeek(out var oldest) && window.End - oldest.End > Remembered)
        {
            scores.Dequeue();
        }

        if (float.IsFinite(window.Score))
        {
            scores.Enqueue((window.End, window.Score));
            cut?.Scored(window, channels);
        }
    }

    public void SeizureDetected(string alarmId, SeizureDetection detection, DateTimeOffset onsetAt, double? threshold = null)
    {
        using var held = gate.EnterScope();
        if (cut?.AlarmId != alarmId)
        {
            cut?.Finish();
            cut = new ClipCut(alarmId, Recent, scores, longest, writer);
            cut.Begin(bed, detection, onsetAt, threshold);
        }

        cut.Detected(detection);
    }

    /// <summary>The stream or the admission is over: finishes the open clip.</summary>
    public void Dispose() => Finish();

    private void Finish()
    {
        using var held = gate.EnterScope();
        StopWaiting();
        cut?.Finish();
    }

    private void StopWaiting()
    {
        streamAway?.Dispose();
        streamAway = null;
    }
}
