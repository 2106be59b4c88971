using System.Threading.Channels;
using StreamDetect.Detection;
using StreamDetect.Server.Clips;
using StreamDetect.Server.Display;
using StreamDetect.Server.Scheduling;
using StreamDetect.Signal;

namespace StreamDetect.Server.Beds;

/// <summary>Runs the models on one stream's chunks. A full queue makes the inlet wait, so nothing is dropped here.</summary>
internal sealed class StreamAnalysis
{
    /// <summary>A bed with a backlog lets the others have their turns after this much.</summary>
    public static readonly TimeSpan SignalPerTurn = TimeSpan.FromSeconds(0.25);

    private const int QueuedChunks = 32;
    private static readonly TimeSpan MostBehind = TimeSpan.FromSeconds(3);

    // All that the reader does on the writer's thread is to ask for a turn.
    private readonly Channel<Chunk> queue = Channel.CreateBounded<Chunk>(new BoundedChannelOptions(QueuedChunks) { SingleReader = true, AllowSynchronousContinuations = true });
    private readonly ClipRecorder clips;
    private readonly ModelSlot seizures;
    private readonly AnalysisThreads threads;
    private readonly RealTime realTime;
    private readonly Since analysingChunkOf;
    private long analysedTicks;

    public StreamAnalysis(string bed, SignalLayout layout, AdmissionTrends trends, WardServices ward)
    {
        (Layout, threads, realTime) = (layout, ward.Threads, new RealTime(ward.Clock));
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
        Spikes = new SpikeLane(new ModelSlot(bed, ModelTask.Spike, layout, clips, View, ward), ward);
        Completion = RunAsync();
    }

    public ChannelWriter<Chunk> Queue => queue.Writer;

    public int WaitingChunks => queue.Reader.Count;

    /// <summary>Completes when the queue has been closed and emptied.</summary>
    public Task Completion { get; }

    public SignalLayout Layout { get; }

    public StreamView View { get; }

    public SpikeLane Spikes { get; }

    public IReadOnlyList<string> Channels => Seizures.Channels;

    public string ModelSha256 => Seizures.Model.Sha256;

    public ModelInput ModelInput => Seizures.Model.Card.Input;

    /// <summary>By every model that runs.</summary>
    public TimeSpan Analysed => TimeSpan.FromTicks(Math.Min(Volatile.Read(ref analysedTicks), Spikes.Reached?.Ticks ?? long.MaxValue));

    public bool HasScored => Seizures.HasScored;

    public bool DetectsSpikes => Spikes is { IsShed: false, Run.Problem: null };

    public string? Problem => Seizures.Problem ?? Spikes.Run?.Problem ?? (
        analysingChunkOf.Exceeds(MostBehind) ? "Analysis is more than 3 s behind the stream."
        : Seizures.IsStarved ? "Samples arrive too slowly, or with too many gaps, to fill a window."
        : null);

    public bool IsScoring => Seizures is { HasScored: true, Problem: null, IsStarved: false };

    /// <summary>Windows are overdue by our own fault, and not the signal's: the model hangs or fails, or gets no turn.</summary>
    public bool IsStuck => Seizures.IsStarved
        && (analysingChunkOf.Exceeds(MostBehind) || Seizures.Problem is not (null or ModelRun.TooFewChannels) || queue.Reader.Count == QueuedChunks);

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
                await threads.NextSeizureTurn();
                await TakeTurnAsync();
                if (queue.Reader.Count == 0)
                {
                    analysingChunkOf.Stop();
                }
            }
        }
        finally
        {
            seizures.Release();
            await Spikes.EndAsync();
        }
    }

    /// <summary>Does its work at once, and completes when the spike model has room for more.</summary>
    private Task TakeTurnAsync()
    {
        var room = Task.CompletedTask;
        for (var done = TimeSpan.Zero; done < SignalPerTurn && room.IsCompletedSuccessfully && queue.Reader.TryRead(out var chunk); done += chunk.Length)
        {
            var dueAt = realTime.DueAt(chunk);
            analysingChunkOf.Start(dueAt);
            View.Add(chunk);
            clips.Add(chunk);
            seizures.Analyse(chunk);
            if (chunk.IsCovered)
            {
                chunk.Release();
            }
            else
            {
                room = Spikes.AddAsync(chunk, dueAt);
            }

            Volatile.Write(ref analysedTicks, chunk.End.Ticks);
        }

        return room;
    }
}
