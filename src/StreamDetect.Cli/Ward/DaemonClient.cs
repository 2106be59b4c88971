using System.CommandLine;
using Grpc.Core;
using Grpc.Net.Client;
using StreamDetect.Server.Settings;

namespace StreamDetect.Cli.Ward;

internal static class DaemonClient
{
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

    // Alarms never take a detour through a web proxy. Unlike the default handler, this one also has no
    // reconnection of its own, whose pauses would grow to minutes.
    public static GrpcChannel Connect(Uri server) => GrpcChannel.ForAddress(
        server,
        new GrpcChannelOptions { HttpHandler = new HttpClientHandler { UseProxy = false }, DisposeHttpClient = true });

    public static string Describe(RpcException fault) => fault.Status.DebugException?.GetBaseException() switch
    {
        HttpProtocolException => $"It does not speak gRPC there; the gRPC port is {DaemonSettings.DefaultGrpcPort} by default.",
        { } cause => $"{cause.Message.TrimEnd('.')}.",
        null when fault.StatusCode is StatusCode.DeadlineExceeded or StatusCode.Cancelled => "It does not answer.",
        null => fault.Status.Detail,
    };
}
