using Grpc.Core;

namespace StreamDetect.Server.Api;

internal static class Refusal
{
    public static RpcException Of(StatusCode code, string why) => new(new Status(code, why));
}
