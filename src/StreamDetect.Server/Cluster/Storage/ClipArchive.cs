using System.Text;
using StreamDetect.Alarms;
using StreamDetect.Alarms.Delivery;
using StreamDetect.Alarms.Journal.Postgres;
using StreamDetect.Server.Clips;
using StreamDetect.Server.Settings;

namespace StreamDetect.Server.Cluster.Storage;

/// <summary>Takes this node's finished clips to the database. The node keeps its own copy, for outages, until the cluster removes the clip.</summary>
internal sealed class ClipArchive(DaemonSettings settings, NodeFolder folder, SharedFiles shared, AlarmDesk desk, TimeProvider clock)
{
    private static readonly TimeSpan RecheckEvery = TimeSpan.FromMinutes(1);

    private readonly Lock oneAtATime = new();
    private readonly ClipFolder own = new(folder.PathOf(FileNames.Clips));
    private readonly HashSet<string> settled = [];
    private long checkedAt = clock.GetTimestamp();
    private long? limitedAt;
    private volatile bool hasNews;
    private volatile bool hasRemovals;

    public void Hear(JournalEvent entry) => hasRemovals |= entry is ActionEvent { Action.Kind: ActionKind.ClipsRemoved };

    /// <summary>A node has stored a clip, so the limits are to be applied soon.</summary>
    public void HearOfNewClip() => hasNews = true;

    /// <summary>Whether it stored any.</summary>
    public bool Store()
    {
        using var held = oneAtATime.EnterScope();
        if (hasRemovals || clock.GetElapsedTime(checkedAt) > RecheckEvery)
        {
            (hasRemovals, checkedAt) = (false, clock.GetTimestamp());
            settled.Clear();
        }

        List<string> finished = [.. own.Finished().Except(settled)];
        var there = finished.Count == 0 ? new HashSet<string>() : shared.Existing(finished.SelectMany(id => new[] { FileNames.Summary(id), FileNames.Removal(id) }));
        var hasStored = false;
        foreach (var id in finished)
        {
            if (there.Contains(FileNames.Removal(id)))
            {
                own.Remove(id);
            }
            else if (!there.Contains(FileNames.Summary(id)) && folder.Has(FileNames.Edf(id)))
            {
                shared.Write(folder.ToShare(FileNames.Edf(id)), folder.ToShare(FileNames.Summary(id)));
                hasStored = hasNews = true;
            }

            settled.Add(id);
        }

        return hasStored;
    }

    /// <summary>For the leader only.</summary>
    public void ApplyLimits()
    {
        if (!hasNews && limitedAt is { } then && clock.GetElapsedTime(then) < RecheckEvery)
        {
            return;
        }

        (hasNews, limitedAt) = (false, null);
        var clips = shared.List(FileNames.Clips).GroupBy(file => Path.GetFileNameWithoutExtension(file.Name))
            .Select(files => new StoredClip(files.Key, files.Sum(file => file.Bytes), files.Max(file => file.Changed), HasLog: false));
        new ClipRetention(settings.Clips, desk, clock).Apply([.. clips.OrderBy(clip => clip.WrittenAt)], isSpared: _ => false, Remove);
        limitedAt = clock.GetTimestamp();
    }

    // The note goes first, so that at no moment does the clip look as if it had yet to be stored.
    private bool Remove(string alarmId, string why)
    {
        shared.Write(new FileToShare(FileNames.Removal(alarmId), [Encoding.UTF8.GetBytes(why)], clock.GetUtcNow()));
        return shared.Delete(FileNames.Edf(alarmId), FileNames.Summary(alarmId));
    }
}
