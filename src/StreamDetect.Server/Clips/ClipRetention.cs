using StreamDetect.Alarms;
using StreamDetect.Alarms.Delivery;
using StreamDetect.Server.Settings;

namespace StreamDetect.Server.Clips;

/// <summary>Removes the oldest clips, until those left are within the limits of age and size.</summary>
internal sealed class ClipRetention(ClipFolder folder, ClipSettings settings, AlarmDesk desk, TimeProvider clock)
{
    private const int IdsPerAction = 50;

    public void Apply(Func<string, bool> isBeingWritten)
    {
        var clips = folder.List();
        var bytes = clips.Sum(clip => clip.Bytes);
        List<(string Why, string AlarmId)> removed = [];
        try
        {
            foreach (var clip in clips.Where(clip => !isBeingWritten(clip.AlarmId)))
            {
                var why = (clock.GetUtcNow() - clip.WrittenAt).TotalDays > settings.KeepDays ? $"as older than {settings.KeepDays} days"
                    : bytes > settings.KeepMegabytes * 1e6 ? $"to stay within {settings.KeepMegabytes} MB"
                    : null;
                if (why is not null)
                {
                    folder.Remove(clip.AlarmId);
                    removed.Add((why, clip.AlarmId));
                    bytes -= clip.Bytes;
                }
            }
        }
        finally
        {
            foreach (var alike in removed.GroupBy(clip => clip.Why, clip => clip.AlarmId))
            {
                foreach (var ids in alike.Chunk(IdsPerAction))
                {
                    var detail = $"Removed {alike.Key}: the clips of {string.Join(", ", ids)}.";
                    _ = desk.RecordAsync(new WardAction(clock.GetUtcNow(), ActionKind.ClipsRemoved, "", WardAction.Daemon, detail));
                }
            }
        }
    }
}
