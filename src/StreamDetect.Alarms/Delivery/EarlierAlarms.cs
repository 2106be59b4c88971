using StreamDetect.Alarms.Journal;
using StreamDetect.Signal;

namespace StreamDetect.Alarms.Delivery;

/// <summary>What the rules start from: the active alarms, and the seizures that may still count towards the hour's burden.</summary>
internal static class EarlierAlarms
{
    private const int PageSize = 500;

    // Alarms are listed by when they were raised, and a seizure alarm can last for hours.
    private static readonly TimeSpan LookBack = TimeSpan.FromDays(1);

    /// <summary>Oldest first.</summary>
    public static List<Alarm> Read(AlarmFeed feed, DateTimeOffset now)
    {
        List<Alarm> cleared = [];
        try
        {
            for (long? before = long.MaxValue; before is not null;)
            {
                var page = feed.List(new AlarmQuery(Before: before.Value, Limit: PageSize));
                cleared.AddRange(page.Latest.Select(latest => latest.Alarm).Where(alarm => alarm is { Kind: AlarmKind.Seizure, IsActive: false }));
                before = page.Latest is [.., var oldest] && now - oldest.Alarm.RaisedAt < LookBack ? page.Next : null;
            }
        }
        catch (StreamDetectException)
        {
            // History that cannot be read must not keep the ward from being monitored.
        }

        return [.. cleared.Concat(feed.Snapshot().Active.Select(latest => latest.Alarm)).OrderBy(alarm => alarm.RaisedAt)];
    }
}
