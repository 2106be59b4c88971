using System.Net.Sockets;
using System.Text;
using StreamDetect.Cli.Tests.Ward;
using StreamDetect.Recordings;
using StreamDetect.V1;

namespace StreamDetect.Cli.Tests.Install;

public sealed class NotifyTests : BedScene
{
    private const string Fed = "WATCHDOG=1";

    [Fact]
    public async Task Systemd_hears_of_the_start_and_the_stop_and_its_watchdog_is_fed_unless_no_bed_gets_scored()
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(3));
        using var systemd = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified);
        systemd.Bind(new UnixDomainSocketEndPoint(Ward.Variable["NOTIFY_SOCKET"] = Ward.Folder.PathOf("notify")));
        Ward.Variable["WATCHDOG_USEC"] = "4000000";
        Ward.Setting["Models__0"] = WriteModel("frail", failsAboveMicrovolts: 2000);
        await Ward.ServeAsync();

        Assert.Equal("READY=1", await NextNewsAsync());
        Assert.Equal(Fed, await NextAsync());

        Play("failing", sourceId: null, new PlannedEvent(ActivityKind.Blink, TimeSpan.FromSeconds(1)) { Microvolts = 50_000, RepeatEvery = TimeSpan.FromSeconds(3) });
        Assert.Equal("STATUS=Samples arrive, but no window is scored.", await NextNewsAsync());
        await Ward.Daemon.WaitForLineAsync(line => line.Contains("systemd restarts the daemon", StringComparison.Ordinal));

        // Two feeds fall due meanwhile, and must not come.
        await Task.Delay(TimeSpan.FromSeconds(2), Cancel);
        Play("sound");
        Assert.Equal(["STATUS=", Fed, Fed], [await NextAsync(), await NextAsync(), await NextAsync()]);
        await InStateAsync("failing", BedState.NotAnalysed);

        var stopping = Ward.SignalDaemonAsync("TERM");
        Assert.Equal("STOPPING=1", await NextNewsAsync());
        Assert.Equal(0, (await stopping).ExitCode);

        async Task<string> NextAsync()
        {
            var notice = new byte[200];
            return Encoding.UTF8.GetString(notice, 0, await systemd.ReceiveAsync(notice, patience.Token));
        }

        async Task<string> NextNewsAsync() => await NextAsync() is not Fed and var news ? news : await NextNewsAsync();
    }
}
