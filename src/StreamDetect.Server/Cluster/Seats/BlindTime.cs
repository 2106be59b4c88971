using System.Globalization;

namespace StreamDetect.Server.Cluster.Seats;

/// <summary>Words the one alarm for beds that are between nodes. Its last message stays on record, with how long they waited.</summary>
internal sealed class BlindTime
{
    private const int NamedBeds = 30;

    private readonly SortedSet<string> beds = new(StringComparer.Ordinal);
    private readonly SortedSet<string> nodes = new(StringComparer.Ordinal);
    private TimeSpan since = TimeSpan.MaxValue;

    /// <summary>Null while no bed waits, after once telling how long the wait was.</summary>
    public string? Describe(IReadOnlyList<Waiting> waiting, TimeSpan now)
    {
        if (waiting.Count == 0 && beds.Count == 0)
        {
            return null;
        }

        if (waiting.Count == 0)
        {
            var account = string.Create(CultureInfo.InvariantCulture, $"{Count(beds.Count)}{OfNodes()} had no analysis for up to {(now - since).TotalSeconds:0.0} s: {Names(beds)}.");
            beds.Clear();
            nodes.Clear();
            since = TimeSpan.MaxValue;
            return account;
        }

        beds.UnionWith(waiting.Select(bed => bed.Bed));
        nodes.UnionWith(waiting.Select(bed => bed.Move?.From).OfType<string>());
        since = waiting.Select(bed => bed.Since).Append(since).Min();
        return $"{Count(waiting.Count)}{OfNodes()} {(waiting.Count == 1 ? "is" : "are")} not being analysed: {Names(new(waiting.Select(bed => bed.Bed), StringComparer.Ordinal))}.";
    }

    private static string Count(int count) => count == 1 ? "1 bed" : $"{count} beds";

    private static string Names(SortedSet<string> names) =>
        string.Join(", ", names.Take(NamedBeds)) + (names.Count > NamedBeds ? $" and {names.Count - NamedBeds} more" : "");

    private string OfNodes() => nodes.Count == 0 ? "" : $" of {(nodes.Count == 1 ? "node" : "nodes")} {Names(nodes)}";
}
