using StreamDetect.Alarms.Delivery;

namespace StreamDetect.Server.Cluster;

/// <summary>The cluster as this node sees it, and the way to each node. The oldest member leads, which every node can tell for itself.</summary>
internal sealed class Members(IClusterMembershipService membership, ILocalSiloDetails self, NodeClient client)
{
    private volatile View? view;

    public NodeIdentity Self { get; } = new(self.Name, self.SiloAddress.ToParsableString());

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<NodeIdentity> All => Current.Nodes;

    public IReadOnlySet<string> Runs => Current.Runs;

    public NodeIdentity? Leader => All is [var oldest, ..] ? oldest : null;

    private View Current => membership.CurrentSnapshot is var snapshot && view is { } known && known.Snapshot == snapshot ? known : view = new(snapshot);

    /// <summary>The default value if the node cannot be reached, or does not answer in time.</summary>
    public async Task<T?> AskAsync<T>(string? run, Func<INodeService, Task<T>> question, TimeSpan patience, CancellationToken stop)
    {
        try
        {
            return run is null ? default : await TellAsync(run, question).WaitAsync(patience, stop);
        }
        catch (Exception fault) when (IsUnreachable(fault))
        {
            return default;
        }
    }

    /// <summary>For a caller that must tell silence from an answer of null: see <see cref="IsUnreachable"/>.</summary>
    public Task<T> TellAsync<T>(string run, Func<INodeService, Task<T>> call) => call(client.Of(SiloAddress.FromParsableString(run)));

    public static bool IsUnreachable(Exception fault) => fault is OrleansException or TimeoutException or OperationCanceledException or ObjectDisposedException;

    private sealed class View
    {
        public View(ClusterMembershipSnapshot snapshot)
        {
            Snapshot = snapshot;
            Nodes =
            [
                .. snapshot.Members.Values.Where(member => member.Status == SiloStatus.Active)
                    .Select(member => (member.SiloAddress.Generation, Node: new NodeIdentity(member.Name, member.SiloAddress.ToParsableString())))
                    .OrderBy(member => member.Generation).ThenBy(member => member.Node.Run, StringComparer.Ordinal).Select(member => member.Node),
            ];
            Runs = [.. Nodes.Select(node => node.Run)];
        }

        public ClusterMembershipSnapshot Snapshot { get; }

        public List<NodeIdentity> Nodes { get; }

        public HashSet<string> Runs { get; }
    }
}
