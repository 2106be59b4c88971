using Dapper;
using Microsoft.Data.Sqlite;
using StreamDetect.Alarms.Delivery;
using StreamDetect.Alarms.Journal;
using StreamDetect.Signal;

namespace StreamDetect.Alarms.Tests;

public sealed class JournalTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Events_and_their_numbering_survive_a_restart()
    {
        string id;
        using (var journal = SqliteJournal.Open(folder.Root))
        {
            Assert.Equal([(1L, true), (2L, true)], journal.Append([Raised("a"), Raised("b")]).Select(entry => (entry.Sequence, entry.Stored)));
            id = journal.Id;
        }

        using var reopened = SqliteJournal.Open(folder.Root);
        reopened.Append([Raised("c")]);

        Assert.Equal(id, reopened.Id);
        Assert.Equal([new AlarmEvent(2, Raised("b"), true), new AlarmEvent(3, Raised("c"), true)], reopened.ReadAfter(1, 10));
    }

    [Fact]
    public void Format_1_stays_as_it_was_released()
    {
        var time = DateTimeOffset.UnixEpoch;
        var alarm = new Alarm("a", "bed", AlarmKind.Seizure, AlarmPriority.Medium, true, "m", time)
        {
            EndedAt = time,
            Acknowledgement = new("nurse", time),
            Seizure = new(time, 1, 2, 3, 0.5f, ["F7-T7"], "hash"),
        };
        using var journal = SqliteJournal.Open(folder.Root);
        journal.Append([new AlarmUpdate(time, AlarmChange.Ended, alarm)]);

        using var database = Connect();
        Assert.Equal(
            """
            {"time":T,"change":"Ended","alarm":{"id":"a","bed":"bed","kind":"Seizure","priority":"Medium","latching":true,"message":"m","raisedAt":T,
            "endedAt":T,"acknowledgement":{"user":"nurse","time":T},"seizure":{"onsetAt":T,"onsetSeconds":1,"endSeconds":2,"raisedSeconds":3,
            "score":0.5,"channels":["F7-T7"],"modelSha256":"hash"}}}
            """.ReplaceLineEndings("").Replace(":T", ":\"1970-01-01T00:00:00+00:00\"", StringComparison.Ordinal),
            database.QuerySingle<string>("SELECT body FROM events"));
    }

    [Fact]
    public void A_number_given_to_an_unstored_event_is_not_reused_after_a_crash()
    {
        long lostNumber;
        using (var database = Connect())
        using (var journal = SqliteJournal.Open(folder.Root))
        {
            journal.Append([Raised("a")]);
            database.Execute("BEGIN IMMEDIATE");
            var lost = Assert.Single(journal.Append([Raised("b")]));
            Assert.False(lost.Stored);
            lostNumber = lost.Sequence;
        }

        using var reopened = SqliteJournal.Open(folder.Root);
        Assert.True(reopened.Append([Raised("c")])[0].Sequence > lostNumber);
        Assert.Equal(["a", "c"], reopened.ReadAfter(0, 10).Cast<AlarmEvent>().Select(entry => entry.Alarm.Id));
    }

    [Fact]
    public void Alarms_are_listed_in_pages_newest_first()
    {
        using var journal = SqliteJournal.Open(folder.Root);
        var cleared = Raised("a") with { Change = AlarmChange.Ended, Alarm = Raised("a").Alarm with { EndedAt = DateTimeOffset.UnixEpoch } };
        journal.Append([Raised("a"), Raised("b", "it's"), Raised("c"), cleared]);

        var first = journal.List(new AlarmQuery(Limit: 2));
        var second = journal.List(new AlarmQuery(Limit: 2, Before: first.Next!.Value));

        Assert.Equal([3, 2, 4], first.Latest.Concat(second.Latest).Select(entry => entry.Sequence));
        Assert.Null(second.Next);
        Assert.Equal(["c", "b"], journal.List(new AlarmQuery(ActiveOnly: true)).Latest.Select(entry => entry.Alarm.Id));
        Assert.Equal("b", Assert.Single(journal.List(new AlarmQuery(Bed: "it's")).Latest).Alarm.Id);
    }

    [Theory]
    [InlineData("PRAGMA user_version = 99", "format 99")]
    [InlineData("PRAGMA application_id = 7", "not a StreamDetect journal")]
    public void A_database_that_is_not_ours_to_write_is_refused(string change, string mention)
    {
        SqliteJournal.Open(folder.Root).Dispose();
        using var database = Connect();
        database.Execute(change);

        AssertRefused(mention);
    }

    [Fact]
    public void A_damaged_file_is_refused_and_kept()
    {
        var text = new string('x', 5000);
        var path = folder.Write("journal.db", text);

        AssertRefused(path);
        Assert.Equal(text, File.ReadAllText(path));
    }

    [Fact]
    public void Two_daemons_cannot_share_a_journal()
    {
        using var first = SqliteJournal.Open(folder.Root);

        AssertRefused("another process");
    }

    [Fact]
    public async Task When_the_journal_fails_delivery_wins_and_the_events_are_stored_later()
    {
        using var journal = SqliteJournal.Open(folder.Root);
        await using var desk = new AlarmDesk(journal, TimeProvider.System);
        using var database = Connect();
        database.Execute("BEGIN IMMEDIATE");

        desk.SeizureDetected("bed", RulesBench.DetectionEndingAt(20), DateTimeOffset.UnixEpoch, "hash");
        await desk.FlushAsync();
        await desk.FlushAsync();
        Assert.Equal([(AlarmKind.Seizure, false), (AlarmKind.JournalNotStoring, false)], desk.Feed.ReadAfter(0).Cast<AlarmEvent>().Select(entry => (entry.Alarm.Kind, entry.Stored)));

        database.Execute("ROLLBACK");
        while (desk.Feed.Snapshot().Active.Count > 1)
        {
            await desk.FlushAsync();
        }

        Assert.Equal([AlarmChange.Raised, AlarmChange.Raised, AlarmChange.Ended], journal.ReadAfter(0, 10).Cast<AlarmEvent>().Select(entry => entry.Update.Change));
        Assert.All(desk.Feed.ReadAfter(0), entry => Assert.True(entry.Stored));
    }

    [Fact]
    public async Task An_event_is_on_disk_before_it_is_published_and_a_slow_reader_misses_none()
    {
        const int Events = 3000;
        using var journal = SqliteJournal.Open(folder.Root);
        await using var desk = new AlarmDesk(journal, TimeProvider.System);
        desk.Feed.Published += entry => Assert.True(entry.Sequence % 100 != 1 || journal.ReadAfter(entry.Sequence - 1, 1).Count == 1);
        for (var bed = 0; bed < Events; bed++)
        {
            desk.Report($"bed-{bed}", AlarmKind.StreamLost, "lost");
        }

        await desk.FlushAsync();
        List<long> seen = [0];
        while (desk.Feed.ReadAfter(seen[^1]) is { Count: > 0 } page)
        {
            seen.AddRange(page.Select(entry => entry.Sequence));
        }

        Assert.Equal(Enumerable.Range(0, Events + 1).Select(number => (long)number), seen);
    }

    private static AlarmUpdate Raised(string id, string bed = "bed") => new(
        DateTimeOffset.UnixEpoch, AlarmChange.Raised, new Alarm(id, bed, AlarmKind.StreamLost, AlarmPriority.Medium, false, "lost", DateTimeOffset.UnixEpoch));

    private void AssertRefused(string mention) =>
        Assert.Contains(mention, Assert.Throws<StreamDetectException>(() => SqliteJournal.Open(folder.Root)).Message, StringComparison.Ordinal);

    private SqliteConnection Connect()
    {
        var connection = new SqliteConnection($"Data Source={folder.PathOf("journal.db")};Pooling=False");
        connection.Open();
        return connection;
    }
}
