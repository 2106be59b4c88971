using Microsoft.Extensions.Logging;
using StreamDetect.Alarms.Delivery;
using StreamDetect.Server.Clips;

namespace StreamDetect.Server.Cluster.Storage;

/// <summary>Keeps this node's files in step with the cluster's, and answers the other nodes about them.</summary>
internal sealed class NodeStorage(
    NodeFolder folder, Peers peers, ClipStore clips, ClipArchive clipArchive, DistantClips distant, ModelMirror models, ModelArchive modelArchive, TokenMirror tokens,
    SharedPositions positions, Leadership leadership, AlarmDesk desk, ILogger<NodeStorage> log)
{
    private static readonly TimeSpan PatienceAtExit = TimeSpan.FromSeconds(2);

    private readonly Chore followingTokens = new("read the cluster's tokens", log);
    private readonly Chore followingModels = new("follow the cluster's models", log);
    private readonly Chore storingClips = new("store its clips in the database", log);

    public SharedPositions Positions => positions;

    /// <summary>Call before any call or bed can come in.</summary>
    public Task OpenAsync(CancellationToken stop) => Task.WhenAll(followingTokens.TryAsync(() => tokens.FollowAsync(stop)), models.FetchAsync(stop));

    /// <summary>Returns when stopped. It fails if any part does.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        desk.Feed.Published += clipArchive.Hear;
        await await Task.WhenAny(
            followingTokens.RepeatAsync(() => tokens.FollowAsync(stop), stop),
            followingModels.RepeatAsync(() => models.FollowAsync(stop), stop),
            storingClips.RepeatAsync(StoreClipsAsync, stop),
            new Chore("delete its copies of other nodes' clips", log).RepeatAsync(() => Task.Run(distant.DropUnused, stop), stop),
            new Chore("apply the clips' limits", log).RepeatAsync(() => leadership.IsLeading ? Chore.Aside(clipArchive.ApplyLimits) : Task.CompletedTask, stop),
            new Chore("tidy the database's models", log).RepeatAsync(() => leadership.IsLeading ? modelArchive.TidyAsync(stop) : Task.CompletedTask, stop));
    }

    /// <summary>Once the beds have stopped, which finishes their clips.</summary>
    public async Task CloseAsync()
    {
        await clips.DisposeAsync();
        await ((Task)storingClips.TryAsync(StoreClipsAsync).WaitAsync(PatienceAtExit)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public byte[]? ReadFile(string name, long offset)
    {
        try
        {
            return FileNames.IsShared(name) && offset >= 0 ? folder.ReadPart(name, offset) : null;
        }
        catch (Exception fault) when (ClipFolder.IsFault(fault))
        {
            // The asker goes on to another copy.
            return null;
        }
    }

    // In the order of a clip's life, so that one that moves on meanwhile is not missed.
    public ClipHolding FindClip(string alarmId) => !ClipFolder.IsAlarmId(alarmId) ? ClipHolding.Nothing
        : (clips.IsWriting(alarmId), folder.Has(FileNames.Log(alarmId)) || folder.Has(FileNames.Summary(alarmId))) switch
        {
            (_, true) => ClipHolding.Stored,
            (true, _) => ClipHolding.Coming,
            _ => ClipHolding.Nothing,
        };

    public bool HearOfNewClip()
    {
        clipArchive.HearOfNewClip();
        return true;
    }

    public async Task<bool> FollowModelsAsync()
    {
        await desk.CatchUpAsync();
        return await followingModels.TryAsync(() => models.FollowAsync(CancellationToken.None));
    }

    private async Task StoreClipsAsync()
    {
        if (await Chore.Aside(clipArchive.Store))
        {
            await peers.AskAllAsync(node => node.NoteNewClipAsync()).CountAsync();
        }
    }
}
