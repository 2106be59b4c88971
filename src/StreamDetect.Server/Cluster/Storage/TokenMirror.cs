using Microsoft.Extensions.Logging;
using StreamDetect.Alarms.Journal.Postgres;
using StreamDetect.Server.Security;
using StreamDetect.Signal;

namespace StreamDetect.Server.Cluster.Storage;

/// <summary>Brings the cluster's tokens to this node, and keeps a copy on its disk for a start while the database is away.</summary>
internal sealed class TokenMirror(TokenFile copy, LiveTokens live, SharedFiles shared, Peers peers, TimeProvider clock, ILogger<TokenMirror> log)
{
    private readonly TokenTable table = new(shared, clock);
    private readonly Chore copying = new("keep its copy of the tokens", log);
    private IReadOnlyList<Token>? lastRead;

    public async Task FollowAsync(CancellationToken stop)
    {
        try
        {
            await TakeAsync(lastRead = await Chore.Aside(ReadAndMend));
        }
        catch (StreamDetectException)
        {
            // Another node may know more: this one may be new, or the only one that is cut off.
            var known = live.Current().Tokens;
            foreach (var theirs in await Task.WhenAll(peers.Runs.Select(run => CopyOfAsync(run, stop))))
            {
                known = Token.Merge(known, theirs);
            }

            // Nothing is no reason to replace a copy that cannot be read.
            await (known.Count > 0 ? TakeAsync(known) : Task.CompletedTask);
            throw;
        }
    }

    // A database that comes back empty or from an older copy must neither lock anyone out, nor bring a revoked token back.
    private IReadOnlyList<Token> ReadAndMend()
    {
        var stored = table.Read();
        var known = lastRead ?? (stored.Count == 0 ? live.Current().Tokens : []);
        if (Token.Merge(stored, known).SequenceEqual(stored))
        {
            return stored;
        }

        table.Add(known);
        return table.Read();
    }

    private async Task<IReadOnlyList<Token>> CopyOfAsync(string run, CancellationToken stop)
    {
        using var content = new MemoryStream();
        try
        {
            return await peers.CopyAsync(run, FileNames.Tokens, content, stop) ? table.Parse(content.ToArray()) : [];
        }
        catch (StreamDetectException)
        {
            return [];
        }
    }

    // The memory first: a full disk must not keep a revoked token alive.
    private Task<bool> TakeAsync(IReadOnlyList<Token> tokens)
    {
        live.Shared = tokens;
        return copying.TryAsync(() => Task.Run(() => copy.Mirror(tokens)));
    }
}
