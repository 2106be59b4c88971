using Google.Protobuf;
using Grpc.Core;
using Grpc.Core.Interceptors;
using StreamDetect.Alarms.Delivery;
using StreamDetect.Server.Api;
using StreamDetect.Server.Beds;
using StreamDetect.Server.Security;
using StreamDetect.Signal;
using StreamDetect.V1;

namespace StreamDetect.Server.Cluster.Calls;

/// <summary>Sends each RPC that concerns a bed or an alarm to the node that has it. What only reads the journal is answered here.</summary>
internal sealed class CallRouter(NodeCalls nodes, CallTable here, Members members, AlarmDesk desk, Ward ward) : Interceptor
{
    public override async Task<TResponse> UnaryServerHandler<TRequest, TResponse>(TRequest request, ServerCallContext context, UnaryServerMethod<TRequest, TResponse> continuation)
    {
        var message = (IMessage)request;
        var routed = message switch
        {
            ListBedsRequest or ListTrendsRequest { Bed: "" } or PauseAudioRequest { Bed: "" } => await nodes.OnAllAsync(Errand(isRepeatable: true)),
            AcknowledgeAlarmRequest { AlarmId: var id } => One(await OnAlarmAsync(id, Errand(isRepeatable: true), context.CancellationToken)),
            ReviewAlarmRequest { AlarmId: var id } => One(await OnAlarmAsync(id, Errand(isRepeatable: true), context.CancellationToken)),
            ReadSignalRequest or ListTrendsRequest or PauseAudioRequest or DownloadModelRequest or EndStandbyRequest or SetSensitivityRequest =>
                One(await nodes.OnBedAsync(Field(message, "bed")!, Errand(isRepeatable: true))),
            AdmitPatientRequest or StartStandbyRequest or DischargePatientRequest or RemoveBedRequest or AssignModelRequest or RollBackModelRequest =>
                One(await nodes.OnBedAsync(Field(message, "bed")!, Errand(isRepeatable: false))),
            _ => null,
        };
        var isChange = Field(message, "user") is not null;
        if (routed is null)
        {
            var own = await continuation(request, context);
            if (isChange)
            {
                here.RequireJournalled();
            }

            return own;
        }

        // Protobuf appends the lists of the messages that it merges.
        var response = (IMessage)Activator.CreateInstance<TResponse>();
        routed.ForEach(response.MergeFrom);
        if (isChange)
        {
            // So that the caller's next read here shows what it has just done.
            await desk.CatchUpAsync().WaitAsync(context.CancellationToken);
        }

        return (TResponse)(response switch
        {
            ListBedsResponse list => new ListBedsResponse { Beds = { InOrder(list.Beds.Concat(Unaccounted()), bed => bed.Name) } },
            ListTrendsResponse list => new ListTrendsResponse { Beds = { InOrder(list.Beds, bed => bed.Bed) } },
            _ => response,
        });

        Errand Errand(bool isRepeatable) => new(message, Field(message, "user") is { } given ? Caller.NameOf(context, given) : "", isRepeatable, context.CancellationToken);
    }

    private static List<byte[]>? One(byte[]? response) => response is null ? null : [response];

    private static string? Field(IMessage message, string name) => (string?)message.Descriptor.FindFieldByName(name)?.Accessor.GetValue(message);

    private static IEnumerable<T> InOrder<T>(IEnumerable<T> beds, Func<T, string> name) => beds.DistinctBy(name).OrderBy(name, StringComparer.Ordinal);

    // A bed that no node answers for must not vanish from the stations.
    private IEnumerable<V1.Bed> Unaccounted() => ward.Stored().Select(bed => BedMessages.BetweenNodes(bed.Key, bed.Value));

    /// <summary>Null if no node has the alarm: it is over, or was never there.</summary>
    private async Task<byte[]?> OnAlarmAsync(string id, Errand errand, CancellationToken stop)
    {
        await desk.CatchUpAsync().WaitAsync(stop);
        try
        {
            return desk.Feed.Find(id) switch
            {
                { Bed.Length: > 0 } alarm => await nodes.OnBedAsync(alarm.Bed, errand),
                { Owner: { } owner } when members.Runs.Contains(owner) => await nodes.OnNodeAsync(owner, errand),
                _ => null,
            };
        }
        catch (StreamDetectException fault)
        {
            throw Refusal.Of(StatusCode.DataLoss, fault.Message);
        }
    }
}
