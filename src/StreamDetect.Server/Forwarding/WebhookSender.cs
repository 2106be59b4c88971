using StreamDetect.Alarms;
using StreamDetect.Server.Api;

namespace StreamDetect.Server.Forwarding;

/// <summary>Posts each event by itself, in order, and never goes past one that was not taken.</summary>
internal sealed class WebhookSender(Endpoint endpoint, Uri url, Cursor cursor) : ISender
{
    private Queue<JournalEvent> page = new(cursor.UnsentActive());

    public async Task<bool> SendNextAsync(CancellationToken stop)
    {
        if (page.Count == 0)
        {
            cursor.MoveTo(cursor.Position.Sequence);
            page = new(cursor.ReadAfter(cursor.Position.Sequence));
        }

        if (!page.TryPeek(out var entry))
        {
            return false;
        }

        await endpoint.PostAsync(url, EventMessage.Json(entry.ToMessage()), $"{cursor.Feed.JournalId}-{entry.Sequence}", stop);
        page.Dequeue();
        if (cursor.Position.ActiveSent)
        {
            cursor.MoveTo(entry.Sequence);
        }

        return true;
    }
}
