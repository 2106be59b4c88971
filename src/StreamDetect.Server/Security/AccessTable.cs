using System.Text.RegularExpressions;
using Grpc.AspNetCore.Server;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace StreamDetect.Server.Security;

/// <summary>The least role of every RPC and route. What is missing here is refused to all, even on loopback.</summary>
internal static partial class AccessTable
{
    // An RPC's line also holds for its JSON route. In a path, {} is any parameter.
    private static readonly Dictionary<string, Role?> Least = new()
    {
        ["/"] = Anyone,
        ["/station/{}"] = Anyone,
        ["/v1/caller"] = Anyone,

        ["WatchAlarms"] = Role.Viewer,
        ["GetAlarm"] = Role.Viewer,
        ["ListAlarms"] = Role.Viewer,
        ["ListBeds"] = Role.Viewer,
        ["ReadSignal"] = Role.Viewer,
        ["ListTrends"] = Role.Viewer,
        ["ListModels"] = Role.Viewer,
        ["GetClip"] = Role.Viewer,
        ["ReadClipSignal"] = Role.Viewer,
        ["/metrics"] = Role.Viewer,
        ["/healthz"] = Role.Viewer,
        ["grpc.health.v1.Health"] = Role.Viewer,
        ["grpc.reflection.v1.ServerReflection"] = Role.Viewer,
        ["grpc.reflection.v1alpha.ServerReflection"] = Role.Viewer,

        ["AcknowledgeAlarm"] = Role.Clinician,
        ["PauseAudio"] = Role.Clinician,
        ["ReviewAlarm"] = Role.Clinician,
        ["AdmitPatient"] = Role.Clinician,
        ["StartStandby"] = Role.Clinician,
        ["EndStandby"] = Role.Clinician,
        ["DischargePatient"] = Role.Clinician,
        ["SetSensitivity"] = Role.Clinician,
        ["DownloadModel"] = Role.Clinician,
        ["DownloadClip"] = Role.Clinician,
        ["/v1/clips/{}/eeg.edf"] = Role.Clinician,

        ["RemoveBed"] = Role.Admin,
        ["InstallModel"] = Role.Admin,
        ["ResetModel"] = Role.Admin,
        ["AssignModel"] = Role.Admin,
        ["RollBackModel"] = Role.Admin,
    };

    private static Role? Anyone => null;

    /// <param name="least">Null where anyone may call.</param>
    public static bool TryFind(Endpoint? endpoint, out Role? least)
    {
        if (endpoint is RouteEndpoint route)
        {
            return Least.TryGetValue(KeyOf(route), out least);
        }

        // Only a 404 or a 405 can follow.
        least = Role.Viewer;
        return true;
    }

    public static bool IsOpen(Endpoint? endpoint) => TryFind(endpoint, out var least) && least is null;

    private static string KeyOf(RouteEndpoint route) => route.Metadata.GetMetadata<GrpcMethodMetadata>()?.Method switch
    {
        null => Parameter().Replace(route.RoutePattern.RawText ?? "", "{}"),
        var rpc when rpc.ServiceName.StartsWith("streamdetect.", StringComparison.Ordinal) => rpc.Name,
        var rpc => rpc.ServiceName,
    };

    [GeneratedRegex(@"\{[^}]*\}")]
    private static partial Regex Parameter();
}
