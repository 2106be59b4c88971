using Google.Protobuf.WellKnownTypes;
using StreamDetect.Detection;
using StreamDetect.Server.Beds;
using StreamDetect.Server.Clips;
using StreamDetect.Signal;

namespace StreamDetect.Server.Display;

/// <summary>What stations see of one stream. The bed's analysis adds to it, and any thread may read. EEG is filtered only when read.</summary>
internal sealed class StreamView
{
    private const int ReadFrames = 64;
    private static readonly TimeSpan Shown = TimeSpan.FromMinutes(1);

    private readonly Guid id = Guid.NewGuid();
    private readonly RecentMarks marks = new(Shown);
    private readonly string bed;
    private readonly EegRing ring;
    private readonly AdmissionTrends trends;
    private readonly TrendRecorder recorder;
    private readonly TimeProvider clock;
    private long receivedAt;

    public StreamView(string bed, EegRing ring, AdmissionTrends trends, TimeProvider clock)
    {
        (this.bed, this.ring, this.trends, this.clock, Montage) = (bed, ring, trends, clock, new ReadingMontage(ring.Layout));
        recorder = trends.NewRecorder(Montage);
    }

    public ReadingMontage Montage { get; }

    /// <summary>Call before the ring and the models see the chunk.</summary>
    public void Add(in Chunk chunk)
    {
        if (!chunk.IsEndOfRun)
        {
            Volatile.Write(ref receivedAt, chunk.ReceivedAt);
            trends.Add(recorder, chunk);
        }
    }

    public void Scored(ModelCard card, in WindowScore window) => recorder.Scored(card, window);

    public void Detected(SeizureDetection detection) => marks.Add(detection);

    public void Found(Spike spike)
    {
        marks.Add(spike);
        recorder.Found(spike);
    }

    public V1.ReadSignalResponse Read(SignalCursor? cursor)
    {
        var end = ring.End;
        var oldest = SignalCutter.OnGrid(ring.Layout, end > Shown ? end - Shown : TimeSpan.Zero);

        // The next sample to be shown can lie a few frames past the end.
        var next = cursor?.View == id && cursor.Value.Next >= oldest && cursor.Value.Next < end + TimeSpan.FromSeconds(0.1) ? cursor?.Next : null;
        var cutter = new SignalCutter(Montage, next ?? oldest, end);
        var frames = new float[ReadFrames * ring.Layout.Labels.Count];
        for (var at = cutter.NeededFrom; at < end && ring.Read(at, frames) is { Frames: > 0 } block; at = block.Start + ring.Layout.TimeOf(block.Frames))
        {
            cutter.Add(frames.AsSpan(0, block.Frames * ring.Layout.Labels.Count), block.Start);
        }

        return new()
        {
            Signal = cutter.ToMessage(),
            Marks = marks.Since(oldest, bed),
            Cursor = new SignalCursor(id, cutter.Next).ToString(),
            Continues = next is not null,
            EndTime = end > TimeSpan.Zero ? (clock.GetUtcNow() - clock.GetElapsedTime(Volatile.Read(ref receivedAt))).ToTimestamp() : null,
        };
    }
}
