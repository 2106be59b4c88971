namespace StreamDetect.Server.Cluster.Storage;

/// <summary>The other nodes, as a source of files that does not need the database.</summary>
internal sealed class Peers(Members members)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    public IEnumerable<string> Runs => members.Runs.Where(run => run != members.Self.Run);

    /// <summary>Answers as they come, so that a silent node holds up no other. Silence is the default value.</summary>
    public async IAsyncEnumerable<(string Run, T? Answer)> AskAllAsync<T>(Func<INodeService, Task<T>> question)
    {
        await foreach (var asked in Task.WhenEach(Runs.Select(async run => (run, await members.AskAsync(run, question, Patience, CancellationToken.None)))))
        {
            yield return await asked;
        }
    }

    /// <summary>Copies a node's file, from the stream's position on. False if the node lacks it, or stops answering.</summary>
    public async Task<bool> CopyAsync(string run, string name, Stream into, CancellationToken stop)
    {
        while (await members.AskAsync(run, node => node.ReadFileAsync(name, into.Position), Patience, stop) is { } part)
        {
            await into.WriteAsync(part, stop);
            if (part.Length < NodeFolder.PartBytes)
            {
                return true;
            }
        }

        return false;
    }
}
