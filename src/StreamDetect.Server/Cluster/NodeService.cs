using Microsoft.Extensions.Logging;
using Orleans.Runtime.Services;
using Orleans.Services;
using StreamDetect.Alarms.Journal.Replication;
using StreamDetect.Server.Cluster.Calls;
using StreamDetect.Server.Cluster.Seats;
using StreamDetect.Server.Cluster.Storage;

namespace StreamDetect.Server.Cluster;

/// <summary>All that one node asks of another. The first four are for the leader, and any other node answers them with null or false.</summary>
[Alias("node")]
internal interface INodeService : IGrainService
{
    [Alias("exchange")]
    Task<Bulletin?> ExchangeAsync(Submission submission);

    /// <summary>Returns when there is an event after this number, or after a short wait.</summary>
    [Alias("news")]
    Task<bool> AwaitNewsAsync(long after);

    [Alias("report")]
    Task<Orders?> ReportAsync(NodeReport report);

    [Alias("find")]
    Task<Whereabouts?> FindAsync(string bed);

    /// <summary>Runs an RPC of the public API for a caller whom the asking node has let in. Null if the bed is not here.</summary>
    [Alias("call")]
    Task<Answer?> CallAsync(string rpc, byte[] request, string user, string? bed);

    [Alias("spikes")]
    Task<bool> RepeatSpikesAsync(byte[][] spikes);

    /// <inheritdoc cref="NodeFolder.ReadPart"/>
    [Alias("file")]
    Task<byte[]?> ReadFileAsync(string name, long offset);

    [Alias("clip")]
    Task<ClipHolding> FindClipAsync(string alarmId);

    [Alias("new-clip")]
    Task<bool> NoteNewClipAsync();

    /// <summary>Returns when the node has the models that the journal names.</summary>
    [Alias("models")]
    Task<bool> FollowModelsAsync();

    [Alias("position")]
    Task<bool> NotePositionAsync(string target, long sequence, bool activeSent);
}

/// <summary>The parts that answer other nodes. A node is a member before it has most of them.</summary>
internal sealed class NodeParts
{
    public Leadership? Leadership { get; set; }

    public Coordinator? Coordinator { get; set; }

    public CallTable? Calls { get; set; }

    public SpikeCourier? Spikes { get; set; }

    public NodeStorage? Storage { get; set; }
}

/// <summary>Leaves Orleans's scheduler at once, which would run one call at a time.</summary>
internal sealed class NodeService(NodeParts parts, GrainId id, Silo silo, ILoggerFactory logs) : GrainService(id, silo, logs), INodeService
{
    public Task<Bulletin?> ExchangeAsync(Submission submission) => Task.Run(async () => parts.Leadership is { } leadership ? await leadership.ExchangeAsync(submission) : null);

    public Task<bool> AwaitNewsAsync(long after) => Task.Run(async () => parts.Leadership is { } leadership && await leadership.AwaitNewsAsync(after));

    public Task<Orders?> ReportAsync(NodeReport report) => Task.Run(() => parts.Coordinator?.Hear(report));

    public Task<Whereabouts?> FindAsync(string bed) => Task.Run(() => parts.Coordinator?.Find(bed));

    public Task<Answer?> CallAsync(string rpc, byte[] request, string user, string? bed) =>
        Task.Run(async () => parts.Calls is { } calls ? await calls.AnswerAsync(rpc, request, user, bed) : null);

    public Task<bool> RepeatSpikesAsync(byte[][] spikes) => Task.Run(() => parts.Spikes?.Repeat(spikes) == true);

    public Task<byte[]?> ReadFileAsync(string name, long offset) => Task.Run(() => parts.Storage?.ReadFile(name, offset));

    public Task<ClipHolding> FindClipAsync(string alarmId) => Task.Run(() => parts.Storage?.FindClip(alarmId) ?? ClipHolding.Nothing);

    public Task<bool> NoteNewClipAsync() => Task.FromResult(parts.Storage?.HearOfNewClip() == true);

    public Task<bool> FollowModelsAsync() => Task.Run(async () => parts.Storage is { } storage && await storage.FollowModelsAsync());

    public Task<bool> NotePositionAsync(string target, long sequence, bool activeSent) => Task.FromResult(parts.Storage?.Positions.Hear(target, sequence, activeSent) == true);
}

internal sealed class NodeClient(IServiceProvider services) : GrainServiceClient<INodeService>(services)
{
    public INodeService Of(SiloAddress node) => GetGrainService(node);
}
