using System.Text.Json;
using StreamDetect.Alarms;
using StreamDetect.Signal;

namespace StreamDetect.Server.Forwarding;

/// <summary>Alertmanager takes states, not events. So this reads to the feed's end, and then posts how things stand.</summary>
internal sealed class AlertmanagerSender(Endpoint endpoint, Uri url, string? ward, Cursor cursor, Pace pace, TimeProvider clock) : ISender
{
    private const string Route = "/api/v2/alerts";
    private const int AlertsInPost = 200;

    private readonly Uri alertsUrl = new UriBuilder(url) { Path = url.AbsolutePath.TrimEnd('/') is var path && path.EndsWith(Route, StringComparison.Ordinal) ? path : path + Route }.Uri;
    private readonly AlertBook book = new();
    private long readUpTo = cursor.Position.Sequence;
    private long? allSentAt;

    public async Task<bool> SendNextAsync(CancellationToken stop)
    {
        var (active, latest) = cursor.Feed.Snapshot();
        var sendsAll = allSentAt is not { } at || clock.GetElapsedTime(at) >= pace.Resend;
        if (!sendsAll && latest <= readUpTo)
        {
            return false;
        }

        // The active alarms go out even when earlier events cannot be read.
        var unreadable = ReadUpTo(latest, stop);
        var now = clock.GetUtcNow();
        book.Reconcile(active, now);
        try
        {
            // An empty list goes too, so that the ward hears of a dead Alertmanager before an alarm needs it.
            foreach (var alerts in book.Alerts(sendsAll, now).Select(alert => alert.OnWard(ward)).Chunk(AlertsInPost).DefaultIfEmpty([]))
            {
                await endpoint.PostAsync(alertsUrl, JsonSerializer.Serialize(alerts, JsonSerializerOptions.Web), idempotencyKey: null, stop);
            }
        }
        catch (PostFailedException)
        {
            allSentAt = null;
            book.Failed(now);
            throw;
        }

        book.Taken(now);
        allSentAt = sendsAll ? clock.GetTimestamp() : allSentAt;
        cursor.MoveTo(readUpTo);
        return unreadable is null ? true : throw unreadable;
    }

    private StreamDetectException? ReadUpTo(long latest, CancellationToken stop)
    {
        try
        {
            while (readUpTo < latest)
            {
                stop.ThrowIfCancellationRequested();
                List<JournalEvent> events = [.. cursor.ReadAfter(readUpTo).TakeWhile(entry => entry.Sequence <= latest)];
                foreach (var entry in events.OfType<AlarmEvent>())
                {
                    book.Note(entry.Update, cursor.Position.ActiveSent);
                }

                readUpTo = events.Count > 0 ? events[^1].Sequence : latest;
            }

            return null;
        }
        catch (StreamDetectException fault)
        {
            return fault;
        }
    }
}
