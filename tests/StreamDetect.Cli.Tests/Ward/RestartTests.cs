using Grpc.Core;
using StreamDetect.V1;

namespace StreamDetect.Cli.Tests.Ward;

public sealed class RestartTests : WardTest
{
    [Theory]
    [InlineData("KILL", 137)]
    [InlineData("TERM", 0)]
    public async Task Alarms_come_back_and_watch_resumes_without_missing_or_doubling(string signal, int exitCode)
    {
        await Ward.ServeAsync();
        var watch = await Ward.WatchAsync();
        await Ward.PlayAsync("bed-1", TestWard.Seizures(60, 20));
        var alarm = (await TestWard.NextAsync(watch, AlarmKind.Seizure)).Alarm;

        var stopped = await Ward.SignalDaemonAsync(signal);
        Assert.Equal((exitCode, ""), (stopped.ExitCode, stopped.Output));
        await watch.WaitForLineAsync(line => line.Contains("Lost the daemon", StringComparison.Ordinal));
        await Ward.ServeAsync();

        using var newcomer = Ward.Alarms.WatchAlarms(new(), cancellationToken: Cancel);
        var active = await newcomer.ResponseStream.ReadAllAsync(Cancel).TakeWhile(message => message.Heartbeat is null).ToListAsync(Cancel);
        Assert.Contains(alarm.Id, active.Select(message => message.Alarm.Id));
        var restored = (await Ward.Alarms.AcknowledgeAlarmAsync(new() { AlarmId = alarm.Id, User = "nurse" }, cancellationToken: Cancel)).Alarm;
        Assert.Equal((true, null, alarm.Seizure.OnsetTime), (restored.Active, restored.EndTime, restored.Seizure.OnsetTime));
        var last = await TestWard.NextAsync(watch, AlarmKind.Seizure, AlarmChange.Acknowledged);
        var journal = await Ward.WatchAsync("--from", "0");
        await TestWard.NextAsync(journal, AlarmKind.Seizure, AlarmChange.Acknowledged);
        Assert.Equal(TestWard.Events(journal).Where(entry => entry.Sequence <= last.Sequence), TestWard.Events(watch).Where(entry => entry.Sequence <= last.Sequence));
        await Ward.BedAsync("bed-1", bed => bed.State == BedState.StreamLost);
    }

    [Fact]
    public async Task Watch_notices_another_journal_and_shows_its_alarms()
    {
        Ward.Setting["Beds__0__Name"] = "old";
        await Ward.ServeAsync();
        var watch = await Ward.WatchAsync();
        await TestWard.NextAsync(watch, AlarmKind.StreamLost);

        await Ward.SignalDaemonAsync("KILL");
        Directory.Delete(Ward.Folder.PathOf("data"), recursive: true);
        Ward.Setting["Beds__0__Name"] = "new";
        await Ward.ServeAsync();

        Assert.Equal("new", (await TestWard.NextAsync(watch, AlarmKind.StreamLost)).Alarm.Bed);
        await TestWard.UntilAsync(() => Task.FromResult(watch.Error.Contains("another journal", StringComparison.Ordinal)));
    }
}
