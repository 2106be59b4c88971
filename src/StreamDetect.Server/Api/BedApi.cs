using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using StreamDetect.Server.Beds;
using StreamDetect.Server.Display;
using StreamDetect.Server.Security;
using StreamDetect.V1;
using Bed = StreamDetect.Server.Beds.Bed;

namespace StreamDetect.Server.Api;

internal sealed class BedApi(Ward ward, WardModels models) : BedService.BedServiceBase
{
    private const int LongestLabel = 64;
    private const int LongestStandbyHours = 24;
    private const int DefaultTrendSeconds = 3600;

    private IEnumerable<Bed> ByName => ward.Beds.OrderBy(bed => bed.Name, StringComparer.Ordinal);

    public override Task<ListBedsResponse> ListBeds(ListBedsRequest request, ServerCallContext context) =>
        Task.FromResult(new ListBedsResponse { Beds = { ByName.Select(ToMessage) } });

    public override Task<ReadSignalResponse> ReadSignal(ReadSignalRequest request, ServerCallContext context)
    {
        var cursor = request.Cursor.Length == 0
            ? (SignalCursor?)null
            : SignalCursor.Parse(request.Cursor) ?? throw Refusal.Of(StatusCode.InvalidArgument, "The cursor is not one that ReadSignal gave.");
        return Task.FromResult(Find(request.Bed).Session?.Analysis?.View.Read(cursor) ?? new());
    }

    public override Task<ListTrendsResponse> ListTrends(ListTrendsRequest request, ServerCallContext context)
    {
        if (WhyInvalid(request) is { } why)
        {
            throw Refusal.Of(StatusCode.InvalidArgument, why);
        }

        var response = new ListTrendsResponse();
        foreach (var bed in request.Bed.Length > 0 ? [Find(request.Bed)] : ByName)
        {
            if (bed.Trends is { } kept)
            {
                var trends = kept.Read(request.Seconds > 0 ? request.Seconds : DefaultTrendSeconds, Math.Max(request.StepSeconds, TrendStep.Seconds), request.Sides);
                var inUse = models.Of(bed.Name);
                trends.Threshold = (float)inUse.Seizure.Model.Card.Seizure!.ThresholdFor(inUse.Seizure.NameOf(inUse.Sensitivity));
                response.Beds.Add(new BedTrends { Bed = bed.Name, AdmissionId = kept.AdmissionId, Trends = trends });
            }
        }

        return Task.FromResult(response);
    }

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

    public Bed Find(string name) => ward.Beds.FirstOrDefault(bed => bed.Name == name) ?? throw Refusal.Of(StatusCode.NotFound, "There is no such bed.");

    public Task<V1.Bed> ChangeAsync(string name, Func<Bed, Task> change) => Refusal.OnFaultAsync(StatusCode.FailedPrecondition, async () =>
    {
        var bed = Find(name);
        await change(bed);
        return ToMessage(bed);
    });

    private static string? WhyInvalid(ListTrendsRequest request) =>
        request.Seconds is < 0 or > AdmissionTrends.LongestSeconds ? $"Trends go back up to {AdmissionTrends.LongestSeconds} seconds."
        : request.StepSeconds is < 0 or > AdmissionTrends.LongestSeconds || request.StepSeconds % TrendStep.Seconds != 0
            ? $"A step is a multiple of {TrendStep.Seconds} seconds, up to {AdmissionTrends.LongestSeconds}."
        : request is { Sides: true, Bed.Length: 0 } ? "The trends of the sides come for one bed at a time. Name it."
        : null;

    private static string Label(string given) =>
        given.Length <= LongestLabel ? given : throw Refusal.Of(StatusCode.InvalidArgument, $"A label has {LongestLabel} characters at most.");

    private static TimeSpan? StandbyLength(Duration? asked) => (asked?.Seconds + (asked?.Nanos / 1e9)) switch
    {
        null => null,
        > 0 and <= LongestStandbyHours * 3600 and var seconds => TimeSpan.FromSeconds(seconds),
        _ => throw Refusal.Of(StatusCode.InvalidArgument, $"A timed standby lasts more than no time, and {LongestStandbyHours} hours at most."),
    };

    private V1.Bed ToMessage(Bed bed) => bed.ToMessage(models.Of(bed.Name));
}
