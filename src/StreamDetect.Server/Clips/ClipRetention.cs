using StreamDetect.Alarms;
using StreamDetect.Alarms.Delivery;
using StreamDetect.Server.Settings;

namespace StreamDetect.Server.Clips;

/// <summary>Removes the oldest clips, until those left are within the limits of age and size.</summary>
internal sealed class ClipRetention(ClipSettings settings, AlarmDesk desk, TimeProvider clock)
{
    private const int IdsPerAction = 50;

    /// <param name="clips">Oldest first.</param>
    /// <param name="remove">Takes an alarm's id and the reason. False if someone else has removed the clip.</param>
    public void Apply(List<StoredClip> clips, Func<StoredClip, bool> isSpared, Func<string, string, bool> remove)
    {
        var bytes = clips.Sum(clip => clip.Bytes);
        List<(string Why, string AlarmId)> removed = [];
        try
        {
            foreach (var clip in clips.Where(clip => !isSpared(clip)))
            {
                var why = (clock.GetUtcNow() - clip.WrittenAt).TotalDays > settings.KeepDays ? $"as older than {settings.KeepDays} days"
                    : bytes > settings.KeepMegabytes * 1e6 ? $"to stay within {settings.KeepMegabytes} MB"
                    : null;
                if (why is not null)
                {
                    removed.AddRange(remove(clip.AlarmId, why) ? [(why, clip.AlarmId)] : []);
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
