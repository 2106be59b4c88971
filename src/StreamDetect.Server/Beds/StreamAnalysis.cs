using System.Buffers;
using System.Threading.Channels;
using StreamDetect.Detection;
using StreamDetect.Server.Clips;
using StreamDetect.Server.Display;
using StreamDetect.Signal;

namespace StreamDetect.Server.Beds;

/// <summary>Runs the models on one stream's chunks. A full queue makes the inlet wait, so nothing is dropped here.</summary>
internal sealed class StreamAnalysis
{
    private const int QueuedChunks = 32;
    private static readonly TimeSpan MostBehind = TimeSpan.FromSeconds(3);

    private readonly Channel<Chunk> queue = Channel.CreateBounded<Chunk>(new BoundedChannelOptions(QueuedChunks) { SingleReader = true });
    private readonly ClipRecorder clips;
    private readonly ModelSlot seizures;
    private readonly ModelSlot spikes;
    private readonly Since analysingChunkOf;
    private long analysedTicks;

    public StreamAnalysis(string bed, SignalLayout layout, AdmissionTrends trends, WardServices ward)
    {
        Layout = layout;
        analysingChunkOf = new Since(ward.Clock);
        clips = ward.Clips.NewRecorder(bed, layout);
        View = new StreamView(bed, clips.Recent, trends, ward.Clock);
        seizures = new ModelSlot(bed, ModelTask.Seizure, layout, clips, View, ward);
        if (seizures.Run is null)
        {
            clips.Dispose();
            throw new StreamDetectException("The seizure model was replaced by one that cannot run on this stream.");
        }

        ward.Desk.StreamStarted(bed);
        spikes = new ModelSlot(bed, ModelTask.Spike, layout, clips, View, ward);
        Completion = RunAsync();
    }

    public ChannelWriter<Chunk> Queue => queue.Writer;

    /// <summary>Completes when the queue has been closed and emptied.</summary>
    public Task Completion { get; }

    public SignalLayout Layout { get; }

    public StreamView View { get; }

    public IReadOnlyList<string> Channels => Seizures.Channels;

    public string ModelSha256 => Seizures.Model.Sha256;

    public TimeSpan Analysed => TimeSpan.FromTicks(Volatile.Read(ref analysedTicks));

    public bool HasScored => Seizures.HasScored;

    public bool DetectsSpikes => spikes.Run is { Problem: null };

    public string? Problem => Seizures.Problem ?? spikes.Run?.Problem ?? (
        analysingChunkOf.Exceeds(MostBehind) ? "Analysis is more than 3 s behind the stream."
        : Seizures.IsStarved ? "Samples arrive too slowly, or with too many gaps, to fill a window."
        : null);

    private ModelRun Seizures => seizures.Run!;

    /// <summary>Samples are flowing, for the first time or again, and the first window has yet to fill.</summary>
    public void ExpectWindows() => Seizures.LastWindow.Start();

    private async Task RunAsync()
    {
        using var recording = clips;
        try
        {
            while (await queue.Reader.WaitToReadAsync())
            {
                if (queue.Reader.TryRead(out var chunk))
                {
                    Analyse(chunk);
                }

                // A bed with a backlog takes turns with the others.
                await Task.Yield();
            }
        }
        finally
        {
            seizures.Release();
            spikes.Release();
        }
    }

    private void Analyse(in Chunk chunk)
    {
        analysingChunkOf.Start(chunk.ReceivedAt);
        View.Add(chunk);
        clips.Add(chunk);
        seizures.Analyse(chunk);
        spikes.Analyse(chunk);
        Volatile.Write(ref analysedTicks, chunk.End.Ticks);
        ArrayPool<float>.Shared.Return(chunk.Buffer);
        if (queue.Reader.Count == 0)
        {
            analysingChunkOf.Stop();
        }
    }
}
