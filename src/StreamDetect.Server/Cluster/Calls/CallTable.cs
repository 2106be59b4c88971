using Google.Protobuf;
using Grpc.Core;
using StreamDetect.Alarms.Journal.Replication;
using StreamDetect.Server.Api;
using StreamDetect.Server.Cluster.Seats;
using StreamDetect.V1;

namespace StreamDetect.Server.Cluster.Calls;

/// <summary>The RPCs that another node may ask this one to run, by the name of their request.</summary>
internal sealed class CallTable
{
    private readonly Dictionary<string, Func<byte[], ForwardedCall, Task<byte[]>>> rpcs = [];
    private readonly NodeBeds held;
    private readonly JournalReplica journal;

    public CallTable(NodeBeds held, JournalReplica journal, AlarmApi alarms, BedApi beds, ModelApi models)
    {
        (this.held, this.journal) = (held, journal);
        Add<AcknowledgeAlarmRequest, AcknowledgeAlarmResponse>(alarms.AcknowledgeAlarm);
        Add<PauseAudioRequest, PauseAudioResponse>(alarms.PauseAudio);
        Add<ReviewAlarmRequest, ReviewAlarmResponse>(alarms.ReviewAlarm);
        Add<ListBedsRequest, ListBedsResponse>(beds.ListBeds);
        Add<ReadSignalRequest, ReadSignalResponse>(beds.ReadSignal);
        Add<ListTrendsRequest, ListTrendsResponse>(beds.ListTrends);
        Add<AdmitPatientRequest, AdmitPatientResponse>(beds.AdmitPatient);
        Add<StartStandbyRequest, StartStandbyResponse>(beds.StartStandby);
        Add<EndStandbyRequest, EndStandbyResponse>(beds.EndStandby);
        Add<DischargePatientRequest, DischargePatientResponse>(beds.DischargePatient);
        Add<SetSensitivityRequest, SetSensitivityResponse>(beds.SetSensitivity);
        Add<RemoveBedRequest, RemoveBedResponse>(beds.RemoveBed);
        Add<AssignModelRequest, AssignModelResponse>(models.AssignModel);
        Add<RollBackModelRequest, RollBackModelResponse>(models.RollBackModel);
        Add<DownloadModelRequest, DownloadModelResponse>(models.DownloadModel);
    }

    /// <summary>Null if the call is about a bed that this node does not have. Then nothing was done.</summary>
    public async Task<Answer?> AnswerAsync(string rpc, byte[] request, string user, string? bed)
    {
        var seat = bed is null ? null : held.Find(bed);
        if (bed is not null && seat?.TryEnter() != true)
        {
            return null;
        }

        try
        {
            var run = rpcs.GetValueOrDefault(rpc) ?? throw Refusal.Of(StatusCode.Unimplemented, "The node that has this bed runs an older release.");
            var response = await run(request, new ForwardedCall(rpc, user));
            if (user.Length > 0)
            {
                RequireJournalled();
            }

            return new((int)StatusCode.OK, "", response);
        }
        catch (RpcException refusal)
        {
            return new((int)refusal.StatusCode, refusal.Status.Detail, []);
        }
        finally
        {
            seat?.Exit();
        }
    }

    /// <summary>A node that leaves the cluster stops waiting for the journal. A change that it made meanwhile must not be confirmed.</summary>
    public void RequireJournalled()
    {
        if (journal.HasDropped)
        {
            throw Refusal.Of(StatusCode.Unavailable, "The node has left the cluster, so this may or may not have been done. Look again.");
        }
    }

    private void Add<TRequest, TResponse>(UnaryServerMethod<TRequest, TResponse> rpc)
        where TRequest : class, IMessage, new()
        where TResponse : class, IMessage => rpcs[typeof(TRequest).Name] = async (bytes, call) =>
        {
            var request = new TRequest();
            request.MergeFrom(bytes);
            return (await rpc(request, call)).ToByteArray();
        };
}
