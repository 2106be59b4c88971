using Dapper;
using StreamDetect.Alarms.Journal;
using StreamDetect.Alarms.Journal.Sqlite;

namespace StreamDetect.Alarms.Tests;

public sealed class SqliteFaultTests : JournalTest
{
    private const int History = 403;
    private const int EventsInAPage = 11;

    public static TheoryData<string, int> Damages => new()
    {
        { "header", History }, { "page", History - EventsInAPage }, { "cut", 100 }, { "row", History - 1 }, { "index", History }, { "deleted", 0 }, { "emptied", 0 }, { "garbage", 0 },
    };

    [Theory]
    [MemberData(nameof(Damages))]
    public async Task A_journal_that_is_damaged_at_the_start_is_kept_and_replaced(string damage, int leastSalvaged)
    {
        var oldId = WriteHistory();
        await SpoilAsync(damage);
        var spoilt = File.Exists(OnDisk.Path) ? File.ReadAllBytes(OnDisk.Path) : null;
        var earlier = Folder.Write("journal-damaged-19700101T000000Z.db", "earlier");

        using var journal = Open();
        var restored = ActiveIds(journal).ToList();
        var replaced = Await(journal, ActionKind.JournalReplaced);
        Store(journal, Raised("new"));

        Assert.InRange(journal.ReadAfter(0, 1000).Count(entry => entry.Sequence <= History), leastSalvaged, History);
        Assert.True(leastSalvaged == 0 || (restored.Contains("first") && journal.Standing().SequenceEqual([Admitted("bed")])));
        Assert.True(journal.Id != oldId || journal.List(new(Id: "new")).Latest[0].Sequence > History);
        Assert.Equal(journal.ReadAfter(0, 1000).Count, OnDisk.Verify());
        Assert.Equal("earlier", File.ReadAllText(earlier));
        var kept = Folder.PathOf("journal-damaged-19700101T000000Z-2.db");
        Assert.Equal(spoilt, File.Exists(kept) ? File.ReadAllBytes(kept) : null);
        Assert.Contains(spoilt is null ? "removed" : kept, replaced.Detail, StringComparison.Ordinal);

        Clock.Advance(TimeSpan.FromMinutes(59));
        Assert.Contains(replaced.Detail, journal.Fault, StringComparison.Ordinal);
        Clock.Advance(TimeSpan.FromMinutes(2));
        Assert.Null(journal.Fault);
    }

    [Theory]
    [MemberData(nameof(Damages))]
    public async Task Damage_while_running_loses_no_active_alarm_and_no_subject(string damage, int leastSalvaged)
    {
        var id = WriteHistory();
        using (var journal = Open())
        {
            Store(journal);
            await SpoilAsync(damage);
            Clock.Advance(TimeSpan.FromDays(1));
            Await(journal, ActionKind.JournalReplaced);
            Store(journal, Raised("new"));

            var salvaged = journal.ReadAfter(0, 1000).Count(entry => entry.Sequence <= History);
            Assert.InRange(salvaged, leastSalvaged, History);
            Assert.Equal(salvaged < History, journal.WholeAfter > 0);
        }

        using var reopened = Open();
        Assert.Equal(["first", "last", "new"], ActiveIds(reopened));
        Assert.Equal([Admitted("bed")], reopened.Standing());
        Assert.Equal((id, reopened.ReadAfter(0, 1000).Count), (reopened.Id, OnDisk.Verify()));
    }

    [Fact]
    public void A_file_that_is_deleted_while_open_is_saved_whole()
    {
        using var journal = Open();
        Store(journal, [.. Passing(50)]);

        Array.ForEach(Directory.GetFiles(Folder.Root), File.Delete);

        Assert.False(Assert.Single(journal.Append([Raised("a")])).Stored);
        Assert.Contains("removed", journal.Fault, StringComparison.Ordinal);
        Await(journal, ActionKind.JournalReplaced);
        Assert.Equal(102, OnDisk.Verify());
    }

    [Fact]
    public void An_alarm_whose_end_was_lost_does_not_stand_beside_its_successor()
    {
        using (var before = Open())
        {
            Store(before, Raised("old", "bed"), Ended("old"), Raised("new", "bed"));
        }

        Execute("UPDATE events SET body = '' WHERE sequence > 1 AND body LIKE '%old%'; DROP TABLE journal");
        using var journal = Open();

        Assert.Equal(["new"], ActiveIds(journal));
        Await(journal, ActionKind.JournalReplaced);
        Assert.False(Assert.Single(journal.List(new(Id: "old")).Latest).Alarm.IsActive);
    }

    [Fact]
    public void A_folder_that_cannot_be_made_delays_storing_and_nothing_else()
    {
        var obstacle = Folder.Write("data", "");
        using var journal = SqliteJournal.Open(obstacle, Clock);

        var events = journal.Append([Raised("a"), Raised("b"), Ended("a"), Admitted("bed")]);

        Assert.Contains(obstacle, journal.Fault, StringComparison.Ordinal);
        Assert.DoesNotContain(events, entry => entry.Stored);
        Assert.Equal(events.Skip(1), journal.ReadAfter(1, 10));
        Assert.Equal([events[1], events[2]], journal.List(new()).Latest);
        Assert.Equal([events[2]], journal.List(new(Before: journal.List(new(Limit: 1)).Next!.Value)).Latest);
        File.Delete(obstacle);
        Store(journal);
        Assert.Equal(4, JournalFile.In(obstacle).Verify());
    }

    [Fact]
    public void Numbers_that_could_not_be_reserved_go_under_a_new_id()
    {
        var id = WriteHistory();
        using var database = Connect();
        database.Execute("BEGIN IMMEDIATE");

        using var journal = Open();

        Assert.NotEqual(id, journal.Id);
        Assert.Equal(["first", "last"], ActiveIds(journal));
        database.Execute("ROLLBACK");
        Store(journal, Raised("new"));
        Assert.Equal(journal.Id, database.ExecuteScalar<string>("SELECT id FROM journal"));
    }

    [Fact]
    public void A_hung_write_holds_nothing_back_and_the_backlog_is_bounded()
    {
        var store = new StallingStore(new SqliteStore(Folder.Root, Clock, new()));
        using var journal = new BufferedJournal(store, Clock);
        Store(journal, Raised("stored"));
        store.Flowing.Reset();

        Assert.False(Assert.Single(journal.Append([Raised("active")])).Stored);
        Assert.Contains("too long", journal.Fault, StringComparison.Ordinal);
        journal.Append([Ended("stored"), Admitted("bed"), .. Passing(Backlog.Capacity)]);

        var waiting = journal.ReadAfter(1, int.MaxValue);
        Assert.InRange(waiting.Count, Backlog.Capacity / 2, Backlog.Capacity);
        Assert.Equal([2, 3, 4, journal.WholeAfter + 1], waiting.Take(4).Select(entry => entry.Sequence));
        store.Flowing.Set();
        Assert.StartsWith($"{(2 * Backlog.Capacity) + 3 - waiting.Count} events were never stored", Await(journal, ActionKind.EventsRemoved).Detail, StringComparison.Ordinal);
        using var database = Connect();
        Assert.Equal(["active"], database.Query<string>("SELECT id FROM alarms WHERE active"));
    }

    private string WriteHistory()
    {
        using var journal = Open();
        Store(journal, [Raised("first"), Admitted("bed"), .. Passing(200), Raised("last")]);
        return journal.Id;
    }

    // Other processes do it: closing the file in this one would drop the journal's locks.
    private async Task SpoilAsync(string damage)
    {
        if (damage is "row" or "index")
        {
            Execute(damage == "row" ? "UPDATE events SET body = 'oops' WHERE sequence = 99" : "DELETE FROM alarms WHERE id = 'p7'");
            return;
        }

        var script = damage switch
        {
            "header" => "yes | dd of=$0 bs=100 count=1 conv=notrunc iflag=fullblock",
            "page" => """at=$(grep -abo '"id":"p100"' $0 | tail -1 | cut -d: -f1); yes | dd of=$0 bs=4096 seek=$((at / 4096)) count=1 conv=notrunc iflag=fullblock""",
            "cut" => "truncate -s $(($(stat -c %s $0) / 2)) $0",
            "deleted" => "rm $0",
            "emptied" => "truncate -s 0 $0",
            _ => "yes | head -c 50000 > $0",
        };
        Assert.Equal(0, (await ChildProcess.RunAsync("/bin/sh", "-c", script, OnDisk.Path)).ExitCode);
    }

    private sealed class StallingStore(IEventStore real) : IEventStore
    {
        public ManualResetEventSlim Flowing { get; } = new(true);

        public string? Damage => real.Damage;

        public StartingPoint Survey() => real.Survey();

        public WriteOutcome Write(Batch batch)
        {
            Flowing.Wait();
            return real.Write(batch);
        }

        public IReadOnlyList<JournalEvent> ReadAfter(long sequence, int limit) => real.ReadAfter(sequence, limit);

        public IReadOnlyList<ListedAlarm> List(AlarmQuery query) => real.List(query);

        public void Dispose() => real.Dispose();
    }
}
