using Grpc.Core;
using StreamDetect.V1;

namespace StreamDetect.Server.Api.Routes;

internal sealed class BedJson(BedApi api) : BedRoutes.BedRoutesBase
{
    public override Task<ListBedsResponse> ListBeds(ListBedsRequest request, ServerCallContext context) => api.ListBeds(request, context);

    public override Task<ReadSignalResponse> ReadSignal(ReadSignalRequest request, ServerCallContext context) => api.ReadSignal(request, context);

    public override Task<ListTrendsResponse> ListTrends(ListTrendsRequest request, ServerCallContext context) => api.ListTrends(request, context);

    public override Task<AdmitPatientResponse> AdmitPatient(AdmitPatientRequest request, ServerCallContext context) => api.AdmitPatient(request, context);

    public override Task<StartStandbyResponse> StartStandby(StartStandbyRequest request, ServerCallContext context) => api.StartStandby(request, context);

    public override Task<EndStandbyResponse> EndStandby(EndStandbyRequest request, ServerCallContext context) => api.EndStandby(request, context);

    public override Task<DischargePatientResponse> DischargePatient(DischargePatientRequest request, ServerCallContext context) => api.DischargePatient(request, context);

    public override Task<SetSensitivityResponse> SetSensitivity(SetSensitivityRequest request, ServerCallContext context) => api.SetSensitivity(request, context);

    public override Task<RemoveBedResponse> RemoveBed(RemoveBedRequest request, ServerCallContext context) => api.RemoveBed(request, context);
}
