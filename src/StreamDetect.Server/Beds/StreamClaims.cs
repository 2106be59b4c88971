using StreamDetect.Lsl;
using StreamDetect.Server.Settings;

namespace StreamDetect.Server.Beds;

/// <summary>Which of the EEG streams in reach match which beds.</summary>
internal sealed class StreamClaims
{
    private readonly ILookup<string, StreamInfo> streamsOf;
    private readonly ILookup<string, string> bedsOf;

    /// <param name="beds">With none, each stream is the bed of its name.</param>
    public StreamClaims(IReadOnlyList<BedSettings> beds, IReadOnlyList<StreamInfo> streams)
    {
        var named = streams.ToLookup(stream => stream.Name);
        List<(string Bed, StreamInfo Stream)> claims = beds.Count == 0
            ? [.. streams.Select(stream => (stream.Name, stream))]
            : [.. beds.SelectMany(bed => (bed.Selector.Stream is { } name ? named[name] : streams).Where(bed.Matches), (bed, stream) => (bed.Name, stream))];
        (streamsOf, bedsOf) = (claims.ToLookup(claim => claim.Bed, claim => claim.Stream), claims.ToLookup(claim => claim.Stream.Uid, claim => claim.Bed));
    }

    /// <summary>Those with a stream in reach.</summary>
    public IEnumerable<string> Beds => streamsOf.Select(streams => streams.Key);

    public List<StreamInfo> StreamsOf(string bed) => [.. streamsOf[bed]];

    /// <summary>Another bed that one of this bed's streams matches too.</summary>
    public string? RivalOf(string bed) => streamsOf[bed].SelectMany(stream => bedsOf[stream.Uid]).FirstOrDefault(other => other != bed);
}
