using Grpc.Core;
using StreamDetect.Server.Beds;
using StreamDetect.V1;
using Side = StreamDetect.Signal.Side;

namespace StreamDetect.Server.Api;

internal sealed class BedApi(Ward ward) : BedService.BedServiceBase
{
    public override Task<ListBedsResponse> ListBeds(ListBedsRequest request, ServerCallContext context) =>
        Task.FromResult(new ListBedsResponse { Beds = { ward.Beds.OrderBy(bed => bed.Name, StringComparer.Ordinal).Select(ToMessage) } });

    private static V1.Bed ToMessage(Beds.Bed bed)
    {
        var (status, session) = (bed.Status, bed.Session);
        return new()
        {
            Name = bed.Name,
            State = status.State,
            Problem = status.Problem ?? "",
            Stream = session?.Stream is { } stream
                ? new() { Name = stream.Name, SourceId = stream.SourceId, Host = stream.Hostname, RateHz = stream.NominalRateHz }
                : null,
            Channels = { session?.Analysis?.Channels ?? [] },
            AnalysedSeconds = session?.Analysis?.Analysed.TotalSeconds ?? 0,
            SpikeRate = bed.SpikeRate is { } rate ? ToMessage(rate) : null,
        };
    }

    private static SpikeRate ToMessage(Alarms.SpikeRate rate) => new()
    {
        LeftPerMinute = rate.PerMinuteOn(Side.Left),
        RightPerMinute = rate.PerMinuteOn(Side.Right),
        BothPerMinute = rate.PerMinuteOn(Side.Both),
        BasisSeconds = rate.Basis.TotalSeconds,
    };
}
