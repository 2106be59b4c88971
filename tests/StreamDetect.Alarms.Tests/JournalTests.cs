using Dapper;
using StreamDetect.Alarms.Delivery;
using StreamDetect.Alarms.Journal;
using StreamDetect.Alarms.Journal.Tables;
using StreamDetect.Signal;

namespace StreamDetect.Alarms.Tests;

public sealed class JournalTests : JournalTest
{
    [Fact]
    public void Events_and_their_numbering_survive_a_restart()
    {
        string id;
        using (var journal = Open())
        {
            Assert.Equal([(1L, true), (2L, true)], journal.Append([Raised("a"), Raised("b")]).Select(entry => (entry.Sequence, entry.Stored)));
            id = journal.Id;
        }

        using var reopened = Open();
        reopened.Append([Raised("c")]);

        Assert.Equal(id, reopened.Id);
        Assert.Equal([new AlarmEvent(2, Raised("b"), true), new AlarmEvent(3, Raised("c"), true)], reopened.ReadAfter(1, 10));
    }

    [Fact]
    public void Bodies_of_format_1_still_read()
    {
        var time = new DateTimeOffset(2026, 1, 2, 3, 4, 5, TimeSpan.Zero);
        JournalEvent Read(string type, string body) =>
            new EventRow(7, 6, "", type, "bed", body.Replace(":T", ":\"2026-01-02T03:04:05+00:00\"", StringComparison.Ordinal)).Sealed().Parse();

        var update = ((AlarmEvent)Read("alarm", """
            {"time":T,"change":"Ended","alarm":{"id":"a","bed":"bed","kind":"Seizure","priority":"Medium","latching":true,"message":"m","raisedAt":T,
            "admissionId":"stay","endedAt":T,"acknowledgement":{"user":"nurse","time":T},"seizure":{"onsetAt":T,"onsetSeconds":1,"endSeconds":2,
            "raisedSeconds":3,"score":0.5,"channels":["F7-T7"],"modelSha256":"hash"}}}
            """)).Update;
        var action = Read("action", """{"time":T,"kind":"Admitted","bed":"bed","user":"nurse","detail":"d","subject":"s"}""");

        var alarm = new Alarm("a", "bed", AlarmKind.Seizure, AlarmPriority.Medium, true, "m", time)
        {
            AdmissionId = "stay",
            EndedAt = time,
            Acknowledgement = new("nurse", time),
            Seizure = new(time, 1, 2, 3, 0.5f, update.Alarm.Seizure!.Channels, "hash"),
        };
        Assert.Equal(new AlarmUpdate(time, AlarmChange.Ended, alarm), update);
        Assert.Equal(["F7-T7"], alarm.Seizure.Channels);
        Assert.Equal(new ActionEvent(7, new(time, ActionKind.Admitted, "bed", "nurse", "d") { Subject = "s" }, true), action);
    }

    [Fact]
    public void A_number_given_to_an_unstored_event_is_not_reused_after_a_crash()
    {
        long lostNumber;
        Open().Dispose();
        using (var database = Connect())
        using (var journal = Open())
        {
            journal.Append([Raised("a")]);
            database.Execute("BEGIN IMMEDIATE");
            var lost = Assert.Single(journal.Append([Raised("b")]));
            Assert.False(lost.Stored);
            lostNumber = lost.Sequence;
        }

        using var reopened = Open();
        Assert.True(reopened.Append([Raised("c")])[0].Sequence > lostNumber);
        Assert.Equal(["a", "c"], reopened.ReadAfter(0, 10).Cast<AlarmEvent>().Select(entry => entry.Alarm.Id));
    }

    [Fact]
    public void Alarms_are_listed_in_pages_newest_first()
    {
        using var journal = Open();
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
        Open().Dispose();
        using var database = Connect();
        database.Execute(change);

        AssertRefused(mention);
    }

    [Fact]
    public void Two_daemons_cannot_share_a_journal()
    {
        using var first = Open();

        AssertRefused("another process");
    }

    [Fact]
    public async Task When_the_journal_fails_delivery_wins_and_the_events_are_stored_later()
    {
        using var journal = Open();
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
            Clock.Advance(TimeSpan.FromSeconds(1));
            await desk.FlushAsync();
        }

        Until(journal, () => journal.StoredUpTo == 3);

        Assert.Equal([AlarmChange.Raised, AlarmChange.Raised, AlarmChange.Ended], journal.ReadAfter(0, 10).Cast<AlarmEvent>().Select(entry => entry.Update.Change));
        Assert.All(desk.Feed.ReadAfter(0), entry => Assert.True(entry.Stored));
    }

    [Fact]
    public async Task An_event_is_on_disk_before_it_is_published_and_a_slow_reader_misses_none()
    {
        const int Events = 3000;
        using var journal = Open();
        await using var desk = new AlarmDesk(journal, TimeProvider.System);
        desk.Feed.Published += entry => Assert.True(entry.Sequence % 100 != 1 || !entry.Stored || IsOnDisk(entry));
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

        Assert.Equal(Enumerable.Range(0, Events + 1).Select(number => (long)number), seen.Take(Events + 1));
    }

    private bool IsOnDisk(JournalEvent entry)
    {
        using var database = Connect();
        return database.ExecuteScalar<bool>("SELECT count(*) FROM events WHERE sequence = @Sequence", new { entry.Sequence });
    }

    private void AssertRefused(string mention) => Assert.Contains(mention, Assert.Throws<StreamDetectException>(() => Open()).Message, StringComparison.Ordinal);
}
