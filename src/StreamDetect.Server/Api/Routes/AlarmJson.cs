using Grpc.Core;
using StreamDetect.V1;

namespace StreamDetect.Server.Api.Routes;

internal sealed class AlarmJson(AlarmApi api) : AlarmRoutes.AlarmRoutesBase
{
    public override Task WatchAlarms(WatchAlarmsRequest request, IServerStreamWriter<WatchAlarmsResponse> responseStream, ServerCallContext context) =>
        api.WatchAlarms(request, responseStream, context);

    public override Task<ListAlarmsResponse> ListAlarms(ListAlarmsRequest request, ServerCallContext context) => api.ListAlarms(request, context);

    public override Task<GetAlarmResponse> GetAlarm(GetAlarmRequest request, ServerCallContext context) => api.GetAlarm(request, context);

    public override Task<AcknowledgeAlarmResponse> AcknowledgeAlarm(AcknowledgeAlarmRequest request, ServerCallContext context) => api.AcknowledgeAlarm(request, context);

    public override Task<PauseAudioResponse> PauseAudio(PauseAudioRequest request, ServerCallContext context) => api.PauseAudio(request, context);

    public override Task<ReviewAlarmResponse> ReviewAlarm(ReviewAlarmRequest request, ServerCallContext context) => api.ReviewAlarm(request, context);
}
