using Grpc.Core;
using StreamDetect.Server.Api;

namespace StreamDetect.Server.Security;

internal static class Caller
{
    private const int LongestName = 100;

    /// <summary>Who the journal records for a call. A signed-in identity overrules the name that the request gives.</summary>
    public static string NameOf(ServerCallContext context, string given) => context.GetHttpContext().User.Identity?.Name ?? given.Trim() switch
    {
        { Length: > LongestName } => throw Refusal.Of(StatusCode.InvalidArgument, $"A user's name has {LongestName} characters at most."),
        "" => "anonymous",
        var name => name,
    };
}
