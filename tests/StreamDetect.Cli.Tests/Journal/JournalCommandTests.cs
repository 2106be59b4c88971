using Grpc.Core;
using StreamDetect.Alarms.Journal;
using StreamDetect.Cli.Tests.Ward;
using StreamDetect.V1;
using Stored = StreamDetect.Alarms;

namespace StreamDetect.Cli.Tests.Journal;

public sealed class JournalCommandTests : WardTest
{
    [Fact]
    public async Task Export_backup_and_verify_work_beside_the_daemon()
    {
        (await Ward.JournalAsync("verify")).AssertFailsInOneLine("no journal", Ward.Data());
        var id = Ward.LeaveAlarms(1, message: " @x;-1, \"é\"\n", bed: "=1+1")[0];
        await Ward.ServeAsync();
        await Ward.Alarms.AcknowledgeAsync(id);
        var watch = await Ward.WatchAsync("--from", "0");
        await TestWard.NextAsync(watch, AlarmKind.Seizure, AlarmChange.Acknowledged);

        Assert.StartsWith(watch.Output, (await Ward.JournalAsync("export")).Output, StringComparison.Ordinal);
        var rows = (await Ward.JournalAsync("export", "--format", "csv")).Output.Split('\n');
        Assert.StartsWith("sequence,time,type,kind,change,bed,", rows[0].TrimStart('\ufeff'), StringComparison.Ordinal);
        Assert.Contains(rows, row => row.EndsWith($"Z,alarm,Seizure,Acknowledged,'=1+1,,{id},High,false,nurse,,\"' @x;'-1, \"\"é\"\"\\u000a\"", StringComparison.Ordinal));

        var copy = Ward.Folder.PathOf("copy.db");
        Assert.Equal(0, (await Ward.JournalAsync("backup", copy)).ExitCode);
        var bytes = await File.ReadAllBytesAsync(copy, Cancel);
        (await Ward.JournalAsync("backup", copy)).AssertFailsInOneLine(copy, "already exists");
        Assert.Equal(bytes, await File.ReadAllBytesAsync(copy, Cancel));
        Assert.Contains("is sound", (await Ward.JournalAsync("verify")).Output, StringComparison.Ordinal);
        "NURSE"u8.CopyTo(bytes.AsSpan(bytes.AsSpan().IndexOf("nurse"u8)));
        await File.WriteAllBytesAsync(copy, bytes, Cancel);
        (await Ward.JournalAsync("verify", copy)).AssertFailsInOneLine(copy, "has been changed");
    }

    [Fact]
    public async Task A_damaged_journal_is_told_to_the_stations_and_its_alarms_come_back()
    {
        var id = Ward.LeaveAlarms(1)[0];
        using (var file = File.OpenWrite(JournalFile.In(Ward.Data()).Path))
        {
            file.Write(new byte[100]);
        }

        await Ward.ServeAsync();

        var warning = await Ward.Alarms.EventAsync(AlarmKind.JournalNotStoring);
        Assert.Contains("is damaged", warning.Alarm.Message, StringComparison.Ordinal);
        Assert.Equal("nurse", (await Ward.Alarms.AcknowledgeAsync(id)).Acknowledgement.User);
        Assert.Contains(await Ward.Alarms.CatchUpAsync(), message => message.Alarm.Id == warning.Alarm.Id);
        Assert.Single(Directory.GetFiles(Ward.Data(), "journal-damaged-*.db"));
    }

    [Fact]
    public async Task Resuming_from_removed_events_is_refused_and_from_0_gives_the_rest()
    {
        using (var journal = SqliteJournal.Open(Ward.Data()))
        {
            journal.Append([.. Enumerable.Repeat(new Stored.WardAction(DateTimeOffset.UtcNow.AddDays(-3), Stored.ActionKind.ClipRead, "", "nurse", ""), 3)]);
        }

        Ward.Setting["Journal__MaxAgeDays"] = "2";
        await Ward.ServeAsync();
        using var call = Ward.Alarms.Watch(new() { Sequence = 3 });
        var removal = await call.Messages().FirstAsync(message => message.Action?.Kind == ActionKind.EventsRemoved, Cancel);

        var refusal = await Assert.ThrowsAsync<RpcException>(() => Ward.Alarms.CatchUpAsync(new() { Sequence = 2 }));
        Assert.Equal(StatusCode.OutOfRange, refusal.StatusCode);
        Assert.Contains("have been removed", refusal.Status.Detail, StringComparison.Ordinal);
        var rest = await Ward.Alarms.CatchUpAsync(new());
        Assert.Contains(removal.Sequence, rest.Select(message => message.Sequence));
        Assert.DoesNotContain(rest, message => message.Sequence <= 3);
    }
}
