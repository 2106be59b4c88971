using Grpc.Core;
using StreamDetect.Alarms.Delivery;
using StreamDetect.Server.Clips;
using StreamDetect.Server.Cluster.Storage;
using StreamDetect.Server.Settings;
using StreamDetect.Signal;

namespace StreamDetect.Server.Api;

/// <summary>Opens an alarm's clip wherever it is, or tells the caller why there is none.</summary>
/// <param name="distant">In a cluster.</param>
internal sealed class ClipFinder(ClipStore store, AlarmDesk desk, DaemonSettings settings, TimeProvider clock, DistantClips? distant = null)
{
    private static readonly TimeSpan PatienceForNewClip = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan NewFor = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LookEvery = TimeSpan.FromMilliseconds(50);

    public static RpcException Unreadable(Exception fault) => Refusal.Of(StatusCode.DataLoss, $"The clip cannot be read: {fault.Message.TrimEnd('.')}.");

    public async Task<Clip> OpenAsync(string alarmId, CancellationToken stop)
    {
        if (!ClipFolder.IsAlarmId(alarmId))
        {
            throw Refusal.Of(StatusCode.InvalidArgument, "An alarm's id has only digits and lower-case letters.");
        }

        try
        {
            // A station can hear of an alarm a moment before its clip is on disk.
            for (var askedAt = clock.GetTimestamp(); ; await Task.Delay(LookEvery, clock, stop))
            {
                var isComing = store.IsWriting(alarmId);
                if (store.Open(alarmId) is { } clip)
                {
                    return clip;
                }

                if (!isComing && distant is not null)
                {
                    if (await OpenDistantAsync(distant, alarmId, askedAt, stop) is { } copy)
                    {
                        return copy;
                    }

                    continue;
                }

                if (isComing && (store.Fault is not null || clock.GetElapsedTime(askedAt) > PatienceForNewClip))
                {
                    throw Refusal.Of(StatusCode.Unavailable, $"The clip is not stored yet: {store.Fault ?? "the disk is slow."}");
                }

                if (!isComing && WhyMissing(desk.Feed.Find(alarmId)) is { } why)
                {
                    throw Refusal.Of(StatusCode.NotFound, why);
                }
            }
        }
        catch (Exception fault) when (ClipFolder.IsFault(fault) || fault is StreamDetectException)
        {
            throw Unreadable(fault);
        }
    }

    /// <summary>Null while it is worth looking again.</summary>
    private async Task<Clip?> OpenDistantAsync(DistantClips elsewhere, string alarmId, long askedAt, CancellationToken stop)
    {
        try
        {
            var (clip, isComing) = await elsewhere.OpenAsync(alarmId, stop);
            if (clip is not null || isComing)
            {
                return clip is not null || clock.GetElapsedTime(askedAt) < PatienceForNewClip
                    ? clip
                    : throw Refusal.Of(StatusCode.Unavailable, "The clip is not stored yet: the disk of its node is slow or failing.");
            }

            // The caller may have heard of the alarm from another node.
            await desk.CatchUpAsync().WaitAsync(stop);
            var alarm = desk.Feed.Find(alarmId);
            return WhyMissing(alarm) is not { } why ? null
                : alarm is not { Kind: Alarms.AlarmKind.Seizure } || await elsewhere.IsFromBeforeAsync(alarm) ? throw Refusal.Of(StatusCode.NotFound, why)
                : throw Refusal.Of(StatusCode.Unavailable, "The clip's only copy is on a node that is down. It can be read when that node is back.");
        }
        catch (StreamDetectException)
        {
            return clock.GetElapsedTime(askedAt) < NewFor
                ? null
                : throw Refusal.Of(StatusCode.Unavailable, "No node that is up has the clip, and PostgreSQL is away. Any copy is there, or on a node that is down.");
        }
    }

    /// <summary>Null for an alarm so new that its bed may not have begun the clip.</summary>
    private string? WhyMissing(Alarms.Alarm? alarm) => alarm switch
    {
        null => "There is no such alarm.",
        { Kind: not Alarms.AlarmKind.Seizure } => "Only an alarm of the kind Seizure has a clip.",
        _ when (clock.GetUtcNow() - alarm.RaisedAt).Duration() < PatienceForNewClip => null,
        _ when (clock.GetUtcNow() - alarm.RaisedAt).TotalDays > settings.Clips.KeepDays => $"The clip is gone: clips are kept for {settings.Clips.KeepDays} days.",
        _ => $"The clip was removed to stay within {settings.Clips.KeepMegabytes} MB, or was never stored. The journal lists each removal.",
    };
}
