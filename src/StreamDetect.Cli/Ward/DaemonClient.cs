using System.CommandLine;
using System.Net.Sockets;
using System.Security.Authentication;
using Grpc.Core;
using Grpc.Net.Client;
using StreamDetect.Server.Settings;
using StreamDetect.Signal;

namespace StreamDetect.Cli.Ward;

internal static class DaemonClient
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    public static Option<Uri> ServerOption() => new("--server")
    {
        Description = "The daemon's gRPC address.",
        HelpName = "URL",
        DefaultValueFactory = _ => new Uri($"http://127.0.0.1:{DaemonSettings.DefaultGrpcPort}"),
        CustomParser = given =>
        {
            var text = given.Tokens[0].Value;
            if (Uri.TryCreate(text.Contains("://", StringComparison.Ordinal) ? text : $"http://{text}", UriKind.Absolute, out var address)
                && address.Scheme is "http" or "https")
            {
                return address;
            }

            given.AddError($"--server needs an address such as http://127.0.0.1:{DaemonSettings.DefaultGrpcPort}, not '{text}'.");
            return null;
        },
    };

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

    public static string Describe(RpcException fault) => fault.Status.DebugException?.GetBaseException() switch
    {
        HttpProtocolException => $"It does not speak gRPC there; the gRPC port is {DaemonSettings.DefaultGrpcPort} by default, and a daemon with TLS needs https://.",
        AuthenticationException cause => $"TLS failed: {cause.Message.TrimEnd('.')}. A daemon without TLS needs http://.",
        IOException or SocketException { SocketErrorCode: SocketError.ConnectionReset or SocketError.Shutdown } when fault.Status.DebugException is HttpRequestException =>
            "It hung up without an answer. If it has TLS, the address needs https://.",
        { } cause => $"{cause.Message.TrimEnd('.')}.",
        null when fault.StatusCode is StatusCode.DeadlineExceeded or StatusCode.Cancelled => "It does not answer.",
        null when fault.StatusCode is StatusCode.Unauthenticated => $"{fault.Status.Detail} Set {DaemonHandler.TokenVariable} to a valid one; `streamdetect token create` makes them.",
        null => fault.Status.Detail,
    };
}
