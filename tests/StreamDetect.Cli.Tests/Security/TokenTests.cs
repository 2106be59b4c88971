using System.Net;
using System.Runtime.Versioning;
using Grpc.Core;
using StreamDetect.Cli.Tests.Ward;
using StreamDetect.Server.Security;
using StreamDetect.Signal;
using StreamDetect.V1;

namespace StreamDetect.Cli.Tests.Security;

[SupportedOSPlatform("linux")]
public sealed class TokenTests : WardTest
{
    private TokenFile Tokens => new(Ward.Folder.PathOf("data"), TimeProvider.System);

    [Fact]
    public void A_hang_up_before_the_first_request_points_to_TLS() =>
        Assert.Contains("https://", CommandLine.DaemonAddress.WhyUnreached(new HttpRequestException("The server did not complete the HTTP/2 handshake.")), StringComparison.Ordinal);

    [Fact]
    public async Task A_token_works_over_TLS_until_it_is_revoked()
    {
        var authority = new TestAuthority(Ward.Folder);
        (Ward.Setting["Tls__Certificate"], Ward.Setting["Tls__Key"]) = (authority.PemFile, authority.KeyFile);
        (Ward.Setting["Authentication__Required"], Ward.Setting["Beds__0__Name"]) = ("true", "ICU 1");
        await Ward.ServeAsync();
        (await AckAsync("x")).AssertFailsInOneLine("not trusted", "STREAMDETECT_CA_FILE");
        Ward.Variable["STREAMDETECT_CA_FILE"] = authority.RootFile;
        var stranger = Ward.Start("watch", "--server", Ward.Server.ToString());
        (await AckAsync("x", $"https://localhost:{Ward.Server.Port}")).AssertFailsInOneLine("another name");
        (await AckAsync("x", $"http://127.0.0.1:{Ward.Server.Port}")).AssertFailsInOneLine("https://");
        Ward.Variable["STREAMDETECT_TOKEN"] = Tokens.Create("wall screen", Role.Viewer, null).Secret;
        (await AckAsync("x")).AssertFailsInOneLine("needs the role clinician", "viewer");

        var secret = Ward.Variable["STREAMDETECT_TOKEN"] = (await TokenAsync("create", "night nurse", "--role", "clinician", "--expires", "12h")).Output.Trim();
        Assert.DoesNotContain(secret[4..], await File.ReadAllTextAsync(Tokens.Location, Cancel), StringComparison.Ordinal);
        Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(Tokens.Location));
        var watch = await Ward.WatchAsync("--from", "0");
        var alarm = (await TestWard.NextAsync(watch, AlarmKind.StreamLost)).Alarm;
        Assert.Contains("acknowledged by night nurse", (await AckAsync(alarm.Id)).Output, StringComparison.Ordinal);

        Assert.Equal(0, (await TokenAsync("revoke", "night nurse")).ExitCode);
        await watch.WaitForLineAsync(line => line.Contains("The token was revoked.", StringComparison.Ordinal));
        Assert.Matches(@"wall screen +viewer .* valid\n.*night nurse +clinician .* revoked ", (await TokenAsync("list")).Output);
        (await stranger.WaitForExitAsync()).AssertFailsInOneLine("needs a bearer token", "STREAMDETECT_TOKEN");
    }

    [Fact]
    public async Task Changes_reach_the_journal_once_and_a_damaged_file_or_an_expiry_ends_streams()
    {
        Ward.Setting["Authentication__Required"] = "true";
        Metadata reader = new() { { "authorization", $"Bearer {Tokens.Create("reader", Role.Viewer, null).Secret}" } };
        Tokens.Create("leaver", Role.Admin, null);
        await Ward.ServeAsync();
        await TestWard.UntilAsync(() => Task.FromResult(Ward.Daemon.Error.Contains("of leaver", StringComparison.Ordinal)));
        await Ward.SignalDaemonAsync("TERM");
        Tokens.Revoke("leaver");
        Tokens.Create("newcomer", Role.Viewer, null);
        await Ward.ServeAsync();

        using var call = Ward.Alarms.WatchAlarms(new() { After = new() }, reader, cancellationToken: Cancel);
        List<WatchAlarmsResponse> events = [];
        while (events.LastOrDefault()?.Action.Detail.Contains("newcomer", StringComparison.Ordinal) != true && await call.ResponseStream.MoveNext(Cancel))
        {
            events.AddRange(call.ResponseStream.Current.Action?.Kind is ActionKind.TokenCreated or ActionKind.TokenRevoked ? [call.ResponseStream.Current] : []);
        }

        var kept = Tokens.Read();
        (ActionKind, Deed)[] deeds =
            [(ActionKind.TokenCreated, kept[0].Created), (ActionKind.TokenCreated, kept[1].Created), (ActionKind.TokenRevoked, kept[1].Revoked!), (ActionKind.TokenCreated, kept[2].Created)];
        Assert.Equal(deeds, events.Select(entry => (entry.Action.Kind, new Deed(entry.Action.User, entry.Time.ToDateTimeOffset()))));

        var sound = await File.ReadAllTextAsync(Tokens.Location, Cancel);
        await File.WriteAllTextAsync(Tokens.Location, sound[..^20], Cancel);
        Assert.Contains("cannot read its token file", await EndOfAsync(call), StringComparison.Ordinal);
        await Ward.Daemon.WaitForLineAsync(line => line.Contains("error:", StringComparison.Ordinal) && line.Contains("tokens.json is damaged", StringComparison.Ordinal));
        await File.WriteAllTextAsync(Tokens.Location, sound, Cancel);

        // On a loaded machine a token may be over before its stream opens, so each try gets longer.
        for (var (life, wasOpen) = (1, false); !wasOpen; life *= 2)
        {
            Metadata brief = new() { { "authorization", $"Bearer {Tokens.Create("visitor", Role.Viewer, TimeSpan.FromSeconds(life)).Secret}" } };
            using var visit = Ward.Alarms.WatchAlarms(new(), brief, cancellationToken: Cancel);
            Assert.Equal("The token has expired.", await EndOfAsync(visit, () => wasOpen = true));
        }

        Assert.Equal(HttpStatusCode.Unauthorized, (await Ward.Http.GetAsync("v1/beds", Cancel)).StatusCode);
    }

    [Theory]
    [InlineData("\"formatVersion\": 1", "\"formatVersion\": 2", "format version 2")]
    [InlineData("\"revoked\"", "\"revokd\"", "damaged")]
    [InlineData("\"viewer\"", "\"owner\"", "damaged")]
    [InlineData("\"tokens\": [", "\"tokens\": [null,", "damaged")]
    public void A_file_that_is_not_understood_is_neither_used_nor_overwritten(string sound, string spoilt, string mention)
    {
        Tokens.Create("a", Role.Viewer, null);
        var text = File.ReadAllText(Tokens.Location).Replace(sound, spoilt, StringComparison.Ordinal);
        File.WriteAllText(Tokens.Location, text);

        Assert.Contains(mention, Assert.Throws<StreamDetectException>(() => Tokens.Create("b", Role.Viewer, null)).Message, StringComparison.Ordinal);
        Assert.Equal(text, File.ReadAllText(Tokens.Location));
    }

    [Fact]
    public void Changes_at_the_same_moment_are_all_kept_and_unfit_names_are_not()
    {
        Parallel.For(0, 8, index => Tokens.Create($"station {index}", Role.Viewer, null));
        Assert.All([" ", "StreamDetect", "a\nb", new string('a', 101)], name => Assert.Throws<StreamDetectException>(() => Tokens.Create(name, Role.Admin, null)));

        Assert.Equal(8, Tokens.Read().Count);
    }

    private static async Task<string> EndOfAsync(AsyncServerStreamingCall<WatchAlarmsResponse> call, Action? onMessage = null)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(3));
        var end = await Assert.ThrowsAsync<RpcException>(async () =>
        {
            while (await call.ResponseStream.MoveNext(patience.Token))
            {
                onMessage?.Invoke();
            }
        });
        Assert.Equal(StatusCode.Unauthenticated, end.StatusCode);
        return end.Status.Detail;
    }

    private Task<Outcome> AckAsync(string alarm, string? server = null) => Ward.Start("ack", alarm, "--server", server ?? Ward.Server.ToString()).WaitForExitAsync();

    private Task<Outcome> TokenAsync(params string[] arguments) => Ward.Start(["token", .. arguments, "--data", Ward.Folder.PathOf("data")]).WaitForExitAsync();
}
