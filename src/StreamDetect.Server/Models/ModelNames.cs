using StreamDetect.Alarms;
using StreamDetect.Alarms.Delivery;
using StreamDetect.Alarms.Journal;

namespace StreamDetect.Server.Models;

internal static class ModelNames
{
    private const int PageAlarms = 1000;

    /// <summary>Those of these hashes that are neither installed, nor the model of an alarm that the journal still has.</summary>
    /// <exception cref="Signal.StreamDetectException">The journal cannot be read.</exception>
    public static HashSet<string> Unnamed(AlarmFeed feed, IEnumerable<string> candidates)
    {
        HashSet<string> unnamed = [.. candidates.Except(feed.Standing().Select(action => action.ModelSha256).OfType<string>())];
        for (long? before = long.MaxValue; before is not null && unnamed.Count > 0;)
        {
            var page = feed.List(new AlarmQuery(Before: before.Value, Limit: PageAlarms) { Kinds = [AlarmKind.Seizure] });
            unnamed.ExceptWith(page.Latest.Select(latest => latest.Alarm.Seizure?.ModelSha256).OfType<string>());
            before = page.Next;
        }

        // A journal that is not storing lists only some alarms, and a restart would begin from an older model.
        return feed.StoredUpTo < feed.Snapshot().Sequence ? [] : unnamed;
    }
}
