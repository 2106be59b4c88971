using System.CommandLine;
using System.Net.Sockets;
using System.Security.Authentication;

namespace StreamDetect.CommandLine;

/// <summary>The --server option of both programs, and what to say when a call to it fails.</summary>
internal static class DaemonAddress
{
    public const string TokenAdvice = $"Set {DaemonHandler.TokenVariable} to a valid one; `streamdetect token create` makes them.";
    private const string Default = "http://127.0.0.1:8711";

    public static Option<Uri> Option() => new("--server")
    {
        Description = "The daemon's gRPC address.",
        HelpName = "URL",
        DefaultValueFactory = _ => new Uri(Default),
        CustomParser = given =>
        {
            var text = given.Tokens[0].Value;
            if (Uri.TryCreate(text.Contains("://", StringComparison.Ordinal) ? text : $"http://{text}", UriKind.Absolute, out var address)
                && address.Scheme is "http" or "https")
            {
                return address;
            }

            given.AddError($"--server needs an address such as {Default}, not '{text}'.");
            return null;
        },
    };

    public static string WhyUnreached(Exception fault) => fault.GetBaseException() switch
    {
        HttpProtocolException => "It does not speak gRPC there; the gRPC port is 8711 by default, and a daemon with TLS needs https://.",
        AuthenticationException cause => $"TLS failed: {cause.Message.TrimEnd('.')}. A daemon without TLS needs http://.",

        // When the far end closes before the first request is sent, the fault has no inner cause.
        IOException or SocketException { SocketErrorCode: SocketError.ConnectionReset or SocketError.Shutdown } or HttpRequestException { HttpRequestError: HttpRequestError.Unknown }
            when fault is HttpRequestException =>
            "It hung up without an answer. If it has TLS, the address needs https://.",
        var cause => $"{cause.Message.TrimEnd('.')}.",
    };
}
