using Grpc.Core;
using StreamDetect.Signal;

namespace StreamDetect.Server.Api;

internal static class Refusal
{
    public static RpcException Of(StatusCode code, string why) => new(new Status(code, why));

    /// <summary>Gives the caller the work's <see cref="StreamDetectException"/> under this code.</summary>
    public static async Task<T> OnFaultAsync<T>(StatusCode code, Func<Task<T>> work)
    {
        try
        {
            return await work();
        }
        catch (StreamDetectException fault)
        {
            throw Of(code, fault.Message);
        }
    }
}
