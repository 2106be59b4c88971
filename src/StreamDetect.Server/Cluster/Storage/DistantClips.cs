using System.Collections.Concurrent;
using System.Globalization;
using System.Text;
using Grpc.Core;
using StreamDetect.Alarms.Journal.Postgres;
using StreamDetect.Server.Api;
using StreamDetect.Server.Clips;
using StreamDetect.Signal;

namespace StreamDetect.Server.Cluster.Storage;

/// <summary>What a node has of a clip. The default stands for silence too.</summary>
internal enum ClipHolding { Nothing, Coming, Stored }

/// <summary>Opens the clips that this node did not record, from the node that did or else from the database. It keeps a copy while one is being read.</summary>
internal sealed class DistantClips(NodeFolder folder, SharedFiles shared, Peers peers, TimeProvider clock)
{
    private const string Borrowed = "borrowed";
    private static readonly TimeSpan KeptFor = TimeSpan.FromMinutes(1);

    private readonly NodeFolder copies = new(folder.PathOf(Borrowed));
    private readonly ClipFolder clips = new(folder.PathOf($"{Borrowed}/{FileNames.Clips}"));
    private readonly ConcurrentDictionary<string, long> usedAt = [];

    // Readers of one clip take turns, and seldom wait for another's.
    private readonly SemaphoreSlim[] turns = [.. Enumerable.Range(0, 16).Select(_ => new SemaphoreSlim(1))];

    /// <summary>Without a clip: whether a node is about to store it.</summary>
    /// <exception cref="RpcException">It was removed.</exception>
    /// <exception cref="StreamDetectException">No node has it, and the database is away.</exception>
    public async Task<(Clip? Clip, bool IsComing)> OpenAsync(string alarmId, CancellationToken stop)
    {
        var turn = TurnOf(alarmId);
        await turn.WaitAsync(stop);
        try
        {
            var isComing = false;
            await foreach (var (run, holding) in peers.AskAllAsync(node => node.FindClipAsync(alarmId)))
            {
                isComing |= holding != ClipHolding.Nothing;
                if (holding == ClipHolding.Stored && await CopyAsync(run, alarmId, stop))
                {
                    return (clips.Open(alarmId), true);
                }
            }

            return (!isComing && await CopyStoredAsync(alarmId) ? clips.Open(alarmId) : null, isComing);
        }
        finally
        {
            usedAt[alarmId] = clock.GetTimestamp();
            turn.Release();
        }
    }

    /// <summary>Whether the alarm was raised by a daemon whose journal was imported.</summary>
    public Task<bool> IsFromBeforeAsync(Alarms.Alarm alarm) => Chore.Aside(() =>
        shared.Read(FileNames.ImportTime) is { } text && DateTimeOffset.TryParse(Encoding.UTF8.GetString(text), CultureInfo.InvariantCulture, out var imported) && alarm.RaisedAt < imported);

    /// <summary>Deletes the copies that nobody reads, and those that an earlier run left.</summary>
    public void DropUnused()
    {
        foreach (var alarmId in clips.List().Select(clip => clip.AlarmId).Union(usedAt.Keys).Where(id => TurnOf(id).Wait(0)))
        {
            try
            {
                if (!usedAt.TryGetValue(alarmId, out var then) || clock.GetElapsedTime(then) > KeptFor)
                {
                    clips.Remove(alarmId);
                    usedAt.TryRemove(alarmId, out _);
                }
            }
            finally
            {
                TurnOf(alarmId).Release();
            }
        }
    }

    private SemaphoreSlim TurnOf(string alarmId) => turns[(uint)alarmId.GetHashCode(StringComparison.Ordinal) % turns.Length];

    private async Task<bool> CopyAsync(string run, string alarmId, CancellationToken stop)
    {
        if (!copies.Has(FileNames.Summary(alarmId)))
        {
            // A log only grows, so only its new end is sent.
            await using var log = copies.Create(FileNames.Log(alarmId), FileMode.OpenOrCreate);
            log.Position = log.Length;
            if (await peers.CopyAsync(run, FileNames.Log(alarmId), log, stop))
            {
                return true;
            }
        }

        return await CopyFinishedAsync(alarmId, (name, file) => peers.CopyAsync(run, name, file, stop));
    }

    private async Task<bool> CopyStoredAsync(string alarmId)
    {
        try
        {
            return await Chore.Aside(() => shared.Read(FileNames.Removal(alarmId))) is { } why
                ? throw Refusal.Of(StatusCode.NotFound, $"The clip was removed {Encoding.UTF8.GetString(why)}.")
                : await CopyFinishedAsync(alarmId, (name, file) => Chore.Aside(() => shared.Read(name, file)));
        }
        catch (StreamDetectException) when (copies.Has(FileNames.Summary(alarmId)))
        {
            return true;
        }
    }

    private async Task<bool> CopyFinishedAsync(string alarmId, Func<string, Stream, Task<bool>> copy)
    {
        foreach (var name in new[] { FileNames.Edf(alarmId), FileNames.Summary(alarmId) })
        {
            if (!copies.Has(name) && !await copies.ReceiveAsync(name, file => copy(name, file)))
            {
                return false;
            }
        }

        File.Delete(copies.PathOf(FileNames.Log(alarmId)));
        return true;
    }
}
