using Grpc.Core;
using StreamDetect.Alarms.Journal;
using StreamDetect.Cli.Tests.Ward;
using StreamDetect.V1;
using Stored = StreamDetect.Alarms;

namespace StreamDetect.Cli.Tests.Journal;

internal static class JournalScene
{
    public static CallOptions Patiently => new(deadline: DateTime.UtcNow.AddMinutes(3), cancellationToken: TestContext.Current.CancellationToken);

    public static string Data(this TestWard ward) => ward.Folder.PathOf("data");

    /// <summary>Leaves seizure alarms in the journal that are over, and wait to be acknowledged.</summary>
    public static List<string> LeaveAlarms(this TestWard ward, int count, string message = "Seizure", string bed = "gone")
    {
        var now = DateTimeOffset.UtcNow;
        List<string> ids = [.. Enumerable.Range(0, count).Select(_ => Guid.NewGuid().ToString("N"))];
        using var journal = SqliteJournal.Open(ward.Data());
        journal.Store([.. ids.Select(id => new Stored.AlarmUpdate(
            now, Stored.AlarmChange.Raised, new(id, bed, Stored.AlarmKind.Seizure, Stored.AlarmPriority.High, Latching: true, message, now) { EndedAt = now }))]);
        return ids;
    }

    public static void Store(this IJournal journal, IReadOnlyList<Stored.JournalEntry> entries)
    {
        journal.Append(entries);
        while (journal.StoredUpTo < journal.LastSequence)
        {
            Thread.Sleep(10);
            journal.Append([]);
        }
    }

    public static IAsyncEnumerable<WatchAlarmsResponse> Messages(this AsyncServerStreamingCall<WatchAlarmsResponse> call) => call.ResponseStream.ReadAllAsync();

    public static AsyncServerStreamingCall<WatchAlarmsResponse> Watch(this AlarmService.AlarmServiceClient client, JournalPosition? after = null) =>
        client.WatchAlarms(new() { After = after, OmitSpikes = true }, Patiently);

    /// <summary>What comes before the first heartbeat.</summary>
    public static async Task<List<WatchAlarmsResponse>> CatchUpAsync(this AlarmService.AlarmServiceClient client, JournalPosition? after = null)
    {
        using var call = client.Watch(after);
        return await call.Messages().TakeWhile(message => message.Heartbeat is null).ToListAsync();
    }

    /// <summary>The first such event in the journal, now or later.</summary>
    public static async Task<WatchAlarmsResponse> EventAsync(this AlarmService.AlarmServiceClient client, AlarmKind kind, AlarmChange change = AlarmChange.Raised)
    {
        using var call = client.Watch(new());
        return await call.Messages().FirstAsync(message => message.Alarm?.Kind == kind && message.Change == change);
    }

    public static async Task<Alarm> AcknowledgeAsync(this AlarmService.AlarmServiceClient client, string id) =>
        (await client.AcknowledgeAlarmAsync(new() { AlarmId = id, User = "nurse" }, Patiently)).Alarm;

    public static Task<Outcome> JournalAsync(this TestWard ward, params string[] arguments) =>
        ward.Start(["journal", .. arguments, "--data", ward.Data()]).WaitForExitAsync();
}
