using System.Collections.Concurrent;
using StreamDetect.Alarms.Delivery;
using StreamDetect.Alarms.Journal.Postgres;
using StreamDetect.Server.Forwarding;

namespace StreamDetect.Server.Cluster.Storage;

/// <summary>Forwarding positions in the database. The other nodes are told of each too, so that the next leader can carry on while it is away.</summary>
internal sealed class SharedPositions(SharedFiles shared, Peers peers, AlarmFeed feed, TimeProvider clock) : IPositionStore
{
    private readonly ConcurrentDictionary<string, (long Sequence, bool ActiveSent)> heard = [];

    public bool Hear(string name, long sequence, bool activeSent)
    {
        heard.AddOrUpdate(name, (sequence, activeSent), (_, known) => known.Sequence > sequence ? known : (sequence, activeSent));
        return true;
    }

    public Task<ForwardPosition?> ReadAsync(string name, CancellationToken stop) => Chore.Aside(() =>
    {
        if (!heard.TryGetValue(name, out var known))
        {
            return shared.Read(FileNames.Position(name)) is { } stored ? PositionFiles.Parse(stored, $"its position in {shared.Location}") : null;
        }

        // This throws if the events from there on are only in a database that is away. Then new alarms must not wait behind them.
        feed.ReadAfter(known.Sequence);

        // A takeover during an outage gives the journal a new id, but the numbers that this node has followed go on.
        return new ForwardPosition(feed.JournalId, known.Sequence, known.ActiveSent);
    });

    public Task WriteAsync(string name, ForwardPosition position, CancellationToken stop)
    {
        Hear(name, position.Sequence, position.ActiveSent);
        _ = peers.AskAllAsync(node => node.NotePositionAsync(name, position.Sequence, position.ActiveSent)).CountAsync(CancellationToken.None).AsTask();
        return Chore.Aside(() => shared.Write(new FileToShare(FileNames.Position(name), [PositionFiles.ToJson(position)], clock.GetUtcNow())));
    }
}
