using Grpc.Core;
using StreamDetect.V1;

namespace StreamDetect.Server.Api;

/// <summary>Hands each transcoded HTTP call to the RPC of the same name.</summary>
internal sealed class JsonApi(AlarmApi alarms, BedApi beds) : JsonRoutes.JsonRoutesBase
{
    public override Task WatchAlarms(WatchAlarmsRequest request, IServerStreamWriter<WatchAlarmsResponse> responseStream, ServerCallContext context) =>
        alarms.WatchAlarms(request, responseStream, context);

    public override Task<ListAlarmsResponse> ListAlarms(ListAlarmsRequest request, ServerCallContext context) => alarms.ListAlarms(request, context);

    public override Task<AcknowledgeAlarmResponse> AcknowledgeAlarm(AcknowledgeAlarmRequest request, ServerCallContext context) =>
        alarms.AcknowledgeAlarm(request, context);

    public override Task<ListBedsResponse> ListBeds(ListBedsRequest request, ServerCallContext context) => beds.ListBeds(request, context);
}
