using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Text;
using System.Text.RegularExpressions;
using Grpc.AspNetCore.Server;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Authorization.Infrastructure;
using Microsoft.AspNetCore.Grpc.JsonTranscoding;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Routing.Patterns;
using StreamDetect.Cli.Tests.Ward;
using StreamDetect.Server.Security;
using StreamDetect.Server.Settings;

namespace StreamDetect.Cli.Tests.Security;

public sealed partial class AccessTests : WardTest
{
    // Written apart from the daemon's table, so that a slip in either shows.
    private static readonly Dictionary<Role, string[]> Expected = new()
    {
        [Role.Viewer] =
        [
            "WatchAlarms", "GetAlarm", "ListAlarms", "ListBeds", "ReadSignal", "ListTrends", "ListModels", "GetClip", "ReadClipSignal",
            "/metrics", "/healthz", "Check", "Watch", "List", "ServerReflectionInfo",
        ],
        [Role.Clinician] =
        [
            "AcknowledgeAlarm", "PauseAudio", "ReviewAlarm", "AdmitPatient", "StartStandby", "EndStandby", "DischargePatient", "SetSensitivity", "DownloadClip", "/v1/clips/x/eeg.edf",
            "DownloadModel",
        ],
        [Role.Admin] = ["RemoveBed", "InstallModel", "ResetModel", "AssignModel", "RollBackModel"],
    };

    private static readonly string[] Open = ["/", "/station/x", "/v1/caller"];

    [Fact]
    public async Task Every_endpoint_refuses_a_missing_or_too_weak_identity_and_admits_the_right_one()
    {
        var authority = new TestAuthority(Ward.Folder);
        var file = new TokenFile(Ward.Folder.PathOf("data"), TimeProvider.System);
        var tokens = Enum.GetValues<Role>().ToDictionary(role => role, role => file.Create($"a {role}", role, null).Secret);
        await using var daemon = new HostedDaemon();
        await daemon.StartAsync(Ward, new DaemonSettings { Tls = new(authority.PfxFile, null, TestAuthority.PfxPassword), Authentication = new(Required: true) });
        using var http = authority.Client();

        List<string> seen = [];
        foreach (var endpoint in daemon.Endpoints.Where(endpoint => !Open.Contains(PathOf(endpoint))))
        {
            var name = endpoint.Metadata.GetMetadata<GrpcMethodMetadata>()?.Method.Name ?? PathOf(endpoint);
            var least = Expected.SingleOrDefault(role => role.Value.Contains(name)).Key;
            Assert.True(Enum.IsDefined(least), $"Say here, and in AccessTable, which role {name} needs.");
            seen.Add(name);
            foreach (var stranger in new[] { null, "sdt_unknown", "not.our.kind" })
            {
                Assert.Equal((PathOf(endpoint), "unauthenticated"), await CallAsync(http, daemon, endpoint, stranger));
            }

            foreach (var (role, token) in tokens)
            {
                Assert.Equal((PathOf(endpoint), role < least ? "denied" : "admitted"), await CallAsync(http, daemon, endpoint, token));
            }
        }

        Assert.Empty(new[] { V1.AlarmService.Descriptor, V1.BedService.Descriptor, V1.ClipService.Descriptor, V1.ModelService.Descriptor }
            .SelectMany(service => service.Methods, (_, rpc) => rpc.Name).Append("/metrics").Except(seen));

        using var nobody = await http.GetAsync(new Uri(daemon.Addresses.Http, "v1/caller"), Cancel);
        Assert.Equal("""{"name":null,"role":null,"signInRequired":true}""", await nobody.Content.ReadAsStringAsync(Cancel));
        Assert.Equal("max-age=31536000", Assert.Single(nobody.Headers.GetValues("Strict-Transport-Security")));
        Assert.Equal("HTTP/1.1 401 Unauthorized", await AnnounceModelAsync(authority, daemon, "sdt_unknown"));
        Assert.Equal("HTTP/1.1 403 Forbidden", await AnnounceModelAsync(authority, daemon, tokens[Role.Clinician]));
        Assert.Equal("HTTP/1.1 100 Continue", await AnnounceModelAsync(authority, daemon, tokens[Role.Admin]));
    }

    [Fact]
    public async Task An_endpoint_that_the_table_lacks_is_refused_even_without_sign_in()
    {
        foreach (var (path, isAllowed) in new[] { ("/v1/new", false), ("/metrics", true) })
        {
            var context = new DefaultHttpContext();
            context.SetEndpoint(new RouteEndpoint(_ => Task.CompletedTask, RoutePatternFactory.Parse(path), 0, null, null));
            var asked = new AuthorizationHandlerContext(Access.Policy(signInRequired: false).Requirements, context.User, context);
            await new PassThroughAuthorizationHandler().HandleAsync(asked);
            Assert.Equal(isAllowed, asked.HasSucceeded);
        }
    }

    private static string PathOf(RouteEndpoint endpoint) => Parameter().Replace(endpoint.RoutePattern.RawText!, "x");

    private static async Task<(string Path, string Verdict)> CallAsync(HttpClient http, HostedDaemon daemon, RouteEndpoint endpoint, string? token)
    {
        // A JSON route's own pattern is rewritten by transcoding; its rule has the path that clients use.
        var rule = endpoint.Metadata.GetMetadata<GrpcJsonTranscodingMetadata>()?.HttpRule;
        var isGrpc = rule is null && endpoint.Metadata.GetMetadata<GrpcMethodMetadata>() is not null;
        var path = rule is null ? PathOf(endpoint) : Parameter().Replace(rule.Get + rule.Post, "x");
        var method = new HttpMethod(endpoint.Metadata.GetMetadata<HttpMethodMetadata>()?.HttpMethods[0] ?? "GET");
        using var request = new HttpRequestMessage(method, new Uri(isGrpc ? daemon.Addresses.Grpc : daemon.Addresses.Http, path))
        {
            Version = HttpVersion.Version20,
            VersionPolicy = HttpVersionPolicy.RequestVersionExact,
            Headers = { Authorization = token is null ? null : new("Bearer", token) },
            Content = isGrpc ? new ByteArrayContent(new byte[5]) { Headers = { ContentType = new("application/grpc") } }
                : method == HttpMethod.Post ? new StringContent("{}", Encoding.UTF8, "application/json")
                : null,
        };
        using var response = await http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, Cancel);
        var grpcStatus = response.Headers.TryGetValues("grpc-status", out var values) ? values.Single() : null;
        return (PathOf(endpoint), (response.StatusCode, grpcStatus) switch
        {
            (HttpStatusCode.Unauthorized, _) or (_, "16") => "unauthenticated",
            (HttpStatusCode.Forbidden, _) or (_, "7") => "denied",
            (HttpStatusCode.NotFound or HttpStatusCode.MethodNotAllowed, _) when response.Content.Headers.ContentType is null => "not routed",
            _ => "admitted",
        });
    }

    /// <summary>Promises 100 MB and sends none. The server says "Continue" only when something starts to read the body.</summary>
    private static async Task<string?> AnnounceModelAsync(TestAuthority authority, HostedDaemon daemon, string token)
    {
        using var client = new TcpClient();
        await client.ConnectAsync(IPAddress.Loopback, daemon.Addresses.Http.Port, Cancel);
        await using var tls = new SslStream(client.GetStream());
        await tls.AuthenticateAsClientAsync(new() { TargetHost = "127.0.0.1", CertificateChainPolicy = authority.Trust }, Cancel);
        var head = $"POST /v1/models:install HTTP/1.1\nHost: ward\nAuthorization: Bearer {token}\nContent-Type: application/json\nContent-Length: 100000000\nExpect: 100-continue\n\n";
        await tls.WriteAsync(Encoding.ASCII.GetBytes(head.ReplaceLineEndings("\r\n")), Cancel);
        using var answer = new StreamReader(tls);
        return await answer.ReadLineAsync(Cancel);
    }

    [GeneratedRegex(@"\{[^}]*\}")]
    private static partial Regex Parameter();
}
