using System.Buffers;
using System.Threading.Channels;
using StreamDetect.Detection;
using StreamDetect.Server.Clips;
using StreamDetect.Server.Hosting;
using StreamDetect.Signal;

namespace StreamDetect.Server.Beds;

/// <summary>Runs the models on one stream's chunks. A full queue makes the inlet wait, so nothing is dropped here.</summary>
internal sealed class StreamAnalysis
{
    private const int QueuedChunks = 32;
    private static readonly TimeSpan MostBehind = TimeSpan.FromSeconds(3);

    private readonly Channel<Chunk> queue = Channel.CreateBounded<Chunk>(new BoundedChannelOptions(QueuedChunks) { SingleReader = true });
    private readonly ClipRecorder clips;
    private readonly ModelRun seizures;
    private readonly ModelRun? spikes;
    private readonly Since analysingChunkOf;
    private readonly TimeSpan longestWithoutWindow;
    private long analysedTicks;

    public StreamAnalysis(string bed, SignalLayout layout, WardServices ward)
    {
        clips = ward.Clips.NewRecorder(bed, layout);
        seizures = new ModelRun(bed, ward.Models.Seizure, layout, clips, ward);
        if (ward.Models.Spike is { } model)
        {
            if (Pipeline.WhyUnusable(model.Card, layout) is { } why)
            {
                ward.Log.BedWarning(bed, $"spikes are not detected: {why}");
            }
            else
            {
                spikes = new ModelRun(bed, model, layout, clips, ward);
            }
        }

        foreach (var warning in seizures.Warnings.Concat(spikes?.Warnings ?? []))
        {
            ward.Log.BedWarning(bed, warning);
        }

        var input = ward.Models.Seizure.Card.Input;
        longestWithoutWindow = TimeSpan.FromSeconds(input.WindowSeconds + input.HopSeconds + 10);
        analysingChunkOf = new Since(ward.Clock);
        ward.Desk.StreamStarted(bed);
        if (spikes is null)
        {
            ward.Desk.RetireSpikes(bed);
        }

        Completion = RunAsync();
    }

    public ChannelWriter<Chunk> Queue => queue.Writer;

    /// <summary>Completes when the queue has been closed and emptied.</summary>
    public Task Completion { get; }

    public IReadOnlyList<string> Channels => seizures.Channels;

    public TimeSpan Analysed => TimeSpan.FromTicks(Volatile.Read(ref analysedTicks));

    public bool HasScored => seizures.HasScored;

    public bool DetectsSpikes => spikes is { Problem: null };

    public string? Problem => seizures.Problem ?? spikes?.Problem ?? (
        analysingChunkOf.Exceeds(MostBehind) ? "Analysis is more than 3 s behind the stream."
        : seizures.LastWindow.Exceeds(longestWithoutWindow) ? "Samples arrive too slowly, or with too many gaps, to fill a window."
        : null);

    /// <summary>Samples are flowing, for the first time or again, and the first window has yet to fill.</summary>
    public void ExpectWindows() => seizures.LastWindow.Start();

    private async Task RunAsync()
    {
        using var recording = clips;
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

    private void Analyse(in Chunk chunk)
    {
        analysingChunkOf.Start(chunk.ReceivedAt);
        clips.Add(chunk);
        seizures.Analyse(chunk);
        spikes?.Analyse(chunk);
        Volatile.Write(ref analysedTicks, chunk.End.Ticks);
        ArrayPool<float>.Shared.Return(chunk.Buffer);
        if (queue.Reader.Count == 0)
        {
            analysingChunkOf.Stop();
        }
    }
}
