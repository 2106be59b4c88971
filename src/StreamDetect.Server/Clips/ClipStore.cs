using StreamDetect.Alarms.Delivery;
using StreamDetect.Server.Settings;
using StreamDetect.Signal;

namespace StreamDetect.Server.Clips;

/// <summary>The ward's clips: beds record into it, and the API reads from it.</summary>
internal sealed class ClipStore : IAsyncDisposable
{
    private readonly ClipFolder folder;
    private readonly ClipWriter writer;
    private readonly TimeSpan longest;
    private readonly TimeProvider clock;
    private bool isDisposed;

    public ClipStore(DaemonSettings settings, AlarmDesk desk, TimeProvider clock)
    {
        folder = new ClipFolder(Path.Combine(settings.FilesDirectory, "clips"));

        // In a cluster the leader removes finished clips. What is left to a node is a log that could not be finished.
        var retention = new ClipRetention(settings.Clips, desk, clock);
        writer = new ClipWriter(
            folder, isWriting => retention.Apply(folder.List().FindAll(clip => settings.Cluster is null || clip.HasLog), clip => isWriting(clip.AlarmId), Remove), desk, clock);
        (longest, this.clock) = (TimeSpan.FromMinutes(settings.Clips.LongestMinutes), clock);
    }

    /// <summary>Why clips are not being stored now.</summary>
    public string? Fault => writer.Fault;

    public ClipRecorder NewRecorder(string bed, SignalLayout layout) => new(bed, layout, longest, writer, clock);

    public bool IsWriting(string alarmId) => writer.IsWriting(alarmId);

    /// <summary>Null if nothing of it is stored.</summary>
    public Clip? Open(string alarmId) => folder.Open(alarmId);

    public ValueTask DisposeAsync() => Interlocked.Exchange(ref isDisposed, true) ? ValueTask.CompletedTask : writer.DisposeAsync();

    private bool Remove(string alarmId, string why)
    {
        folder.Remove(alarmId);
        return true;
    }
}
