using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using StreamDetect.Server.Beds;
using StreamDetect.Server.Security;
using StreamDetect.Signal;
using StreamDetect.V1;
using Bed = StreamDetect.Server.Beds.Bed;

namespace StreamDetect.Server.Api;

internal sealed class BedApi(Ward ward, WardModels models) : BedService.BedServiceBase
{
    private const int LongestLabel = 64;
    private const int LongestStandbyHours = 24;

    public override Task<ListBedsResponse> ListBeds(ListBedsRequest request, ServerCallContext context) =>
        Task.FromResult(new ListBedsResponse { Beds = { ward.Beds.OrderBy(bed => bed.Name, StringComparer.Ordinal).Select(ToMessage) } });

    public override async Task<AdmitPatientResponse> AdmitPatient(AdmitPatientRequest request, ServerCallContext context) =>
        new() { Bed = await ChangeAsync(request.Bed, bed => bed.AdmitAsync(Label(request.Label.Trim()), Caller.NameOf(context, request.User))) };

    public override async Task<StartStandbyResponse> StartStandby(StartStandbyRequest request, ServerCallContext context) =>
        new() { Bed = await ChangeAsync(request.Bed, bed => bed.StartStandbyAsync(StandbyLength(request.Duration), Caller.NameOf(context, request.User))) };

    public override async Task<EndStandbyResponse> EndStandby(EndStandbyRequest request, ServerCallContext context) =>
        new() { Bed = await ChangeAsync(request.Bed, bed => bed.EndStandbyAsync(Caller.NameOf(context, request.User))) };

    public override async Task<DischargePatientResponse> DischargePatient(DischargePatientRequest request, ServerCallContext context) =>
        new() { Bed = await ChangeAsync(request.Bed, bed => bed.DischargeAsync(Caller.NameOf(context, request.User))) };

    public override async Task<SetSensitivityResponse> SetSensitivity(SetSensitivityRequest request, ServerCallContext context)
    {
        var sensitivity = request.Sensitivity.Trim() is { Length: > 0 } name ? name : null;
        return new() { Bed = await ChangeAsync(request.Bed, bed => bed.SetSensitivityAsync(sensitivity, Caller.NameOf(context, request.User))) };
    }

    public override async Task<RemoveBedResponse> RemoveBed(RemoveBedRequest request, ServerCallContext context)
    {
        await ChangeAsync(request.Bed, bed => ward.RemoveAsync(bed, Caller.NameOf(context, request.User)));
        return new();
    }

    private static string Label(string given) =>
        given.Length <= LongestLabel ? given : throw Refusal.Of(StatusCode.InvalidArgument, $"A label has {LongestLabel} characters at most.");

    private static TimeSpan? StandbyLength(Duration? asked) => (asked?.Seconds + (asked?.Nanos / 1e9)) switch
    {
        null => null,
        > 0 and <= LongestStandbyHours * 3600 and var seconds => TimeSpan.FromSeconds(seconds),
        _ => throw Refusal.Of(StatusCode.InvalidArgument, $"A timed standby lasts more than no time, and {LongestStandbyHours} hours at most."),
    };

    private async Task<V1.Bed> ChangeAsync(string name, Func<Bed, Task> change)
    {
        var bed = ward.Beds.FirstOrDefault(bed => bed.Name == name) ?? throw Refusal.Of(StatusCode.NotFound, "There is no such bed.");
        try
        {
            await change(bed);
            return ToMessage(bed);
        }
        catch (StreamDetectException fault)
        {
            throw Refusal.Of(StatusCode.FailedPrecondition, fault.Message);
        }
    }

    private V1.Bed ToMessage(Bed bed) => bed.ToMessage(models.Of(bed.Name));
}
