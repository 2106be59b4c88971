using System.Net;
using System.Net.Sockets;
using StreamDetect.Cli.Tests.Ward;

namespace StreamDetect.Cli.Tests.Install;

public sealed class StopLimitTests : WardTest
{
    private const string Limit = "STREAMDETECT_STOP_SECONDS";

    [Fact]
    public async Task A_stop_that_outlasts_the_limit_is_cut_short()
    {
        Ward.Variable[Limit] = "0.001";
        await Ward.ServeAsync();

        // The daemon waits a second for a client that has sent half a request.
        using var stalled = new TcpClient();
        await stalled.ConnectAsync(IPAddress.Loopback, Ward.Http.BaseAddress!.Port, Cancel);
        await stalled.GetStream().WriteAsync("GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\nGET /healthz HTTP/1.1\r\n"u8.ToArray(), Cancel);
        await stalled.GetStream().ReadExactlyAsync(new byte[1], Cancel);

        Assert.Equal(143, (await Ward.SignalDaemonAsync("TERM")).ExitCode);
    }

    [Theory]
    [InlineData("0")]
    [InlineData("4,5")]
    [InlineData("NaN")]
    [InlineData("1e9")]
    public async Task A_limit_that_is_no_sensible_time_is_refused(string text)
    {
        Ward.Variable[Limit] = text;

        (await Ward.Start("serve", "--data", Ward.Folder.PathOf("data")).WaitForExitAsync()).AssertFailsInOneLine($"{Limit} is '{text}'");
    }
}
