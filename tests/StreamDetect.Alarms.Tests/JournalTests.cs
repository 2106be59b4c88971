using System.Data.Common;
using Dapper;
using StreamDetect.Alarms.Delivery;
using StreamDetect.Alarms.Journal;

namespace StreamDetect.Alarms.Tests;

/// <summary>What holds on any database. Each has a subclass.</summary>
public abstract partial class JournalTests : JournalTest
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
    public void A_number_given_to_an_unstored_event_is_not_reused_after_a_crash()
    {
        long lostNumber;
        DbConnection blocked;
        using (var journal = Open())
        {
            journal.Append([Raised("a")]);
            blocked = BlockWrites();
            var lost = Assert.Single(journal.Append([Raised("b")]));
            Assert.False(lost.Stored);
            lostNumber = lost.Sequence;
        }

        blocked.Dispose();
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

    [Fact]
    public async Task When_the_journal_fails_delivery_wins_and_the_events_are_stored_later()
    {
        using var journal = Open();
        await using var desk = new AlarmDesk(journal, TimeProvider.System);
        using var blocked = BlockWrites();

        desk.SeizureDetected("bed", RulesBench.DetectionEndingAt(20), DateTimeOffset.UnixEpoch, "hash");
        await desk.FlushAsync();
        await desk.FlushAsync();
        Assert.Equal([(AlarmKind.Seizure, false), (AlarmKind.JournalNotStoring, false)], desk.Feed.ReadAfter(0).Cast<AlarmEvent>().Select(entry => (entry.Alarm.Kind, entry.Stored)));

        blocked.Close();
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

    [Fact]
    public void Any_text_is_kept_and_found_as_it_was()
    {
        string[] names = ["nul\0here", "nul", "Säng 床 😀", @"back\u0041\", "100%_", "\"kind\":\"Seizure\"", "'; --"];
        JournalEntry[] entries = [.. names.SelectMany(name => new JournalEntry[] { Admitted(name), Raised("") with { Alarm = Raised($"a{Array.IndexOf(names, name)}", name).Alarm with { Message = name } } })];
        using (var before = Open())
        {
            Store(before, entries);
        }

        using var journal = Open();
        Assert.Equal(names, journal.Standing().Select(action => action.Subject), StringComparer.Ordinal);
        Assert.All(names, name => Assert.Equal(name, Assert.Single(journal.List(new(Bed: name) { Kinds = [AlarmKind.StreamLost] }).Latest).Alarm.Message));
        Assert.Empty(journal.List(new() { Kinds = [AlarmKind.Seizure] }).Latest);
        Assert.Equal(entries.Length, AsStored.BackUp(Folder.PathOf("copy.db")));
    }

    [Fact]
    public void A_list_can_name_more_admissions_than_a_query_has_parameters_and_sift_many_pages()
    {
        using var journal = Open();
        Store(journal, [.. Enumerable.Range(0, 600).Select(number => Ended($"a{number}") with
        {
            Alarm = Ended($"a{number}").Alarm with { AdmissionId = $"stay{number}", RaisedAt = DateTimeOffset.UnixEpoch.AddMilliseconds(number) },
        })]);
        AlarmQuery even = new(Limit: 2) { Admissions = [.. Enumerable.Range(0, 70_000).Select(number => $"stay{2 * number}")] };

        Assert.Equal(["a598", "a596"], journal.List(even).Latest.Select(entry => entry.Alarm.Id));
        Assert.Equal(["a4", "a2"], journal.List(even with { RaisedBefore = DateTimeOffset.UnixEpoch.AddMilliseconds(5) }).Latest.Select(entry => entry.Alarm.Id));
        Assert.Empty(journal.List(new() { Admissions = [] }).Latest);
    }

    /// <summary>Writes fail until the result is disposed.</summary>
    private protected abstract DbConnection BlockWrites();

    private bool IsOnDisk(JournalEvent entry)
    {
        using var database = Connect();
        return database.ExecuteScalar<long>("SELECT count(*) FROM events WHERE sequence = @Sequence", new { entry.Sequence }) == 1;
    }
}
