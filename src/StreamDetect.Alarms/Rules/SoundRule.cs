namespace StreamDetect.Alarms.Rules;

/// <summary>What time does to an alarm that nobody has acknowledged: its pause runs out, and its priority rises.</summary>
internal sealed class SoundRule(AlarmBook book, TimeSpan escalateAfter)
{
    // In uptime. A restored pause is not here, so it ends at the first tick.
    private readonly Dictionary<string, TimeSpan> pauseEnds = [];

    /// <summary>Pauses what is sounding now, and nothing that comes later.</summary>
    /// <param name="bed">Null for the whole ward.</param>
    public List<Alarm> Pause(string? bed, TimeSpan length, Moment now)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(length, AudioPause.Longest);
        return book.Active.Where(alarm => alarm.IsSounding && (bed is null || alarm.Bed == bed)).ToList().ConvertAll(alarm =>
        {
            pauseEnds[alarm.Id] = now.Uptime + length;
            return book.Record(AlarmChange.AudioPaused, alarm with { AudioPause = new(now.User, now.Wall + length) }, now);
        });
    }

    public void Tick(Moment now)
    {
        foreach (var (id, end) in pauseEnds)
        {
            if (end <= now.Uptime)
            {
                pauseEnds.Remove(id);
            }
        }

        foreach (var alarm in book.Active.Where(alarm => alarm.Acknowledgement is null).ToList())
        {
            if (alarm.Priority == AlarmPriority.Medium && book.AgeOf(alarm, now) >= escalateAfter)
            {
                book.Record(AlarmChange.Escalated, alarm with { Priority = AlarmPriority.High, AudioPause = null }, now);
            }
            else if (alarm.AudioPause is not null && !pauseEnds.ContainsKey(alarm.Id))
            {
                book.Record(AlarmChange.AudioResumed, alarm with { AudioPause = null }, now);
            }
        }
    }
}
