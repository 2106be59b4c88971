using Grpc.Core;
using Grpc.Net.Client;
using StreamDetect.CommandLine;
using StreamDetect.Signal;

namespace StreamDetect.Cli;

internal static class DaemonClient
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    public static GrpcChannel Connect(Uri server) => GrpcChannel.ForAddress(server, new GrpcChannelOptions { HttpHandler = DaemonHandler.For(server), DisposeHttpClient = true });

    /// <summary>Makes one call, and turns a refusal into a line that starts "Cannot" and what was being done.</summary>
    public static async Task<T> CallAsync<T>(Uri server, string doing, Func<GrpcChannel, CallOptions, Task<T>> call, CancellationToken stop)
    {
        using var channel = Connect(server);
        try
        {
            return await call(channel, new CallOptions(deadline: DateTime.UtcNow + Patience, cancellationToken: stop));
        }
        catch (RpcException fault)
        {
            throw new StreamDetectException($"Cannot {doing} at {server}: {Describe(fault)}", fault);
        }
    }

    public static string Describe(RpcException fault) => fault.Status.DebugException switch
    {
        { } cause => DaemonAddress.WhyUnreached(cause),
        null when fault.StatusCode is StatusCode.DeadlineExceeded or StatusCode.Cancelled => "It does not answer.",
        null when fault.StatusCode is StatusCode.Unauthenticated => $"{fault.Status.Detail} {DaemonAddress.TokenAdvice}",
        null => fault.Status.Detail,
    };
}
