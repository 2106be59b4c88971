using System.Text.RegularExpressions;
using Grpc.Net.Client;
using StreamDetect.Cli.Tests.Ward;
using StreamDetect.V1;

namespace StreamDetect.Cli.Tests.Journal;

/// <summary>The disk is a small tmpfs, in a mount namespace that a sleeping process holds open.</summary>
public sealed partial class FullDiskTests : WardTest
{
    private const string Unshare = "/usr/bin/unshare";
    private const string Mount = "mkdir -p $0 && mount -t tmpfs -o size=4m disk $0";
    private const string Fill = "! cat /dev/zero >> $0/filler";

    private ChildProcess holder = null!;

    [Fact]
    public async Task Alarms_go_out_while_the_disk_is_full_and_are_stored_once_there_is_room()
    {
        Outside.Require(File.Exists(Unshare) && (await ChildProcess.RunAsync(Unshare, "-rm", "sh", "-c", Mount, Ward.Data())).ExitCode == 0, "no tmpfs can be mounted");
        holder = Ward.Own(new ChildProcess(Unshare, ["-rm", "sh", "-c", $"{Mount} && echo mounted && exec sleep 900", Ward.Data()]));
        await holder.WaitForLineAsync(line => line == "mounted");
        Ward.Setting["Beds__0__Name"] = "bed";

        // Full at the very first start.
        await RunAsync(Fill);
        var (daemon, client) = await ServeAsync();
        var warning = await client.EventAsync(AlarmKind.JournalNotStoring);
        var lost = await client.EventAsync(AlarmKind.StreamLost);
        Assert.True(warning.NotStored && lost.NotStored);
        Assert.Contains("disk is full", warning.Alarm.Message, StringComparison.Ordinal);
        Assert.Contains(lost.Alarm.Id, (await client.ListAlarmsAsync(new(), JournalScene.Patiently)).Alarms.Select(alarm => alarm.Id));
        await RunAsync("rm $0/filler");
        await client.EventAsync(AlarmKind.JournalNotStoring, AlarmChange.Ended);
        Assert.False((await client.EventAsync(AlarmKind.StreamLost)).NotStored);

        // Full while running.
        await RunAsync(Fill);
        Assert.Equal("nurse", (await client.AcknowledgeAsync(lost.Alarm.Id)).Acknowledgement.User);
        Assert.True((await client.EventAsync(AlarmKind.StreamLost, AlarmChange.Acknowledged)).NotStored);
        await RunAsync($"rm $0/filler && kill {daemon.Id}");
        Assert.Equal(0, (await daemon.WaitForExitAsync()).ExitCode);

        // Full at a later start.
        await RunAsync(Fill);
        (_, client) = await ServeAsync();
        var restored = Assert.Single(await client.CatchUpAsync(), message => message.Alarm.Id == lost.Alarm.Id);
        Assert.Equal(("nurse", false), (restored.Alarm.Acknowledgement.User, restored.NotStored));
        await TestWard.UntilAsync(async () => (await client.CatchUpAsync(new())).Exists(message => message is { NotStored: true, Alarm.Kind: AlarmKind.JournalNotStoring }));
        await RunAsync("rm $0/filler");
        await TestWard.UntilAsync(async () => (await client.CatchUpAsync()).TrueForAll(message => message.Alarm.Kind != AlarmKind.JournalNotStoring));
        await RunAsync("$1 journal verify --data $0 && ! ls $0/journal-damaged-*");
    }

    [GeneratedRegex(@"(\S+) \(gRPC\)")]
    private static partial Regex GrpcAddress();

    private ChildProcess Enter(string script) => Ward.Own(new ChildProcess(
        "/usr/bin/nsenter",
        ["-t", $"{holder.Id}", "-U", "-m", "--preserve-credentials", "sh", "-c", script, Ward.Data(), Path.Combine(AppContext.BaseDirectory, "streamdetect")],
        Ward.Variable.Concat(Ward.Setting.Select(pair => KeyValuePair.Create($"StreamDetect__{pair.Key}", pair.Value))).ToDictionary()));

    private async Task RunAsync(string script)
    {
        var outcome = await Enter(script).WaitForExitAsync();
        Assert.True(outcome.ExitCode == 0, outcome.Error);
    }

    private async Task<(ChildProcess, AlarmService.AlarmServiceClient)> ServeAsync()
    {
        var daemon = Enter("exec $1 serve --data $0");
        var address = GrpcAddress().Match(await daemon.WaitForLineAsync(GrpcAddress().IsMatch)).Groups[1].Value;
        return (daemon, new(Ward.Own(GrpcChannel.ForAddress(address, new() { HttpHandler = new HttpClientHandler { UseProxy = false } }))));
    }
}
