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

    public ClipStore(DaemonSettings settings, AlarmDesk desk, TimeProvider clock)
    {
        folder = new ClipFolder(Path.Combine(settings.DataDirectory, "clips"));
        writer = new ClipWriter(folder, new ClipRetention(folder, settings.Clips, desk, clock), desk, clock);
        (longest, this.clock) = (TimeSpan.FromMinutes(settings.Clips.LongestMinutes), clock);
    }

    /// <summary>Why clips are not being stored now.</summary>
    public string? Fault => writer.Fault;

    public ClipRecorder NewRecorder(string bed, SignalLayout layout) => new(bed, layout, longest, writer, clock);

    public bool IsWriting(string alarmId) => writer.IsWriting(alarmId);

    /// <summary>Null if nothing of it is stored.</summary>
    public Clip? Open(string alarmId) => folder.Open(alarmId);

    public ValueTask DisposeAsync() => writer.DisposeAsync();
}
