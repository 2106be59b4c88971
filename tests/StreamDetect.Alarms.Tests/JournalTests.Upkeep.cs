using StreamDetect.Alarms.Journal;
using StreamDetect.Signal;

namespace StreamDetect.Alarms.Tests;

public abstract partial class JournalTests
{
    [Fact]
    public void Old_events_go_unless_they_are_still_in_force()
    {
        using var journal = Open(new(MaxAgeDays: 30));
        var recent = Raised("recent") with { Time = DateTimeOffset.UnixEpoch.AddDays(2) };
        Store(journal, [Admitted("bed"), Raised("active"), Raised("active") with { Change = AlarmChange.Updated }, Admitted("bed"), .. Passing(3), recent]);

        Clock.Advance(TimeSpan.FromDays(31));

        Assert.Contains("up to 10 ", Await(journal, ActionKind.EventsRemoved).Detail, StringComparison.Ordinal);
        Assert.Equal([2, 3, 4, 11, 12], journal.ReadAfter(0, 100).Select(entry => entry.Sequence));
        Assert.Equal(["recent", "active"], journal.List(new()).Latest.Select(entry => entry.Alarm.Id));
        Assert.Equal((10, 5), (journal.WholeAfter, AsStored.Verify()));
    }

    [Fact]
    public void A_wall_clock_that_leaps_ahead_removes_nothing()
    {
        var clock = new LeapingClock(Clock);
        using var journal = Patient(Open(clock, new(MaxAgeDays: 30)));
        Store(journal, [.. Passing(3)]);

        clock.Leap = TimeSpan.FromDays(999);
        Clock.Advance(TimeSpan.FromHours(2));
        Store(journal);
        Store(journal);

        Assert.Equal(6, AsStored.Verify());
    }

    [Fact]
    public void A_large_journal_loses_its_oldest_events_until_it_fits()
    {
        using var journal = Open(new(MaxMegabytes: 0.3));
        Store(journal, [Raised("active"), .. Passing(500)]);

        Clock.Advance(TimeSpan.FromHours(1));
        Assert.Contains("0.3 MB", Await(journal, ActionKind.EventsRemoved).Detail, StringComparison.Ordinal);

        Assert.InRange(AsStored.BackUp(Folder.PathOf("copy.db")), 300, 700);
        Assert.InRange(new FileInfo(Folder.PathOf("copy.db")).Length, 200_000, 300_000);
        Assert.Equal([1, journal.WholeAfter + 1], journal.ReadAfter(0, 2).Select(entry => entry.Sequence));
    }

    [Theory]
    [InlineData("UPDATE events SET body = replace(body, 'lost', 'fine') WHERE sequence = 3", "Event 3 has been changed")]
    [InlineData("DELETE FROM events WHERE sequence = 1", "Event 1 is missing")]
    [InlineData("DELETE FROM events WHERE sequence = 3", "Event 3 is missing")]
    [InlineData("DELETE FROM events WHERE sequence = 5", "Event 5 is missing")]
    [InlineData("UPDATE alarms SET active = 1", "'alarms' disagrees with event 2")]
    [InlineData("INSERT INTO alarms VALUES (9, 'x', '', '', 1, 9)", "'alarms' lists")]
    [InlineData("DELETE FROM subjects", "'subjects' disagrees")]
    public void Verify_names_what_was_done(string change, string mention)
    {
        using (var journal = Open())
        {
            Store(journal, [.. Passing(2), Admitted("bed")]);
        }

        Assert.Equal(5, AsStored.Verify());
        Execute(change);

        Assert.Contains(mention, Assert.Throws<StreamDetectException>(() => AsStored.Verify()).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_restored_backup_has_the_alarms_under_another_id()
    {
        using var journal = Open();
        Store(journal, Raised("a"));

        AsStored.BackUp(Folder.PathOf("restored/journal.db"));

        using var restored = SqliteJournal.Open(Folder.PathOf("restored"), Clock);
        Assert.Equal(["a"], ActiveIds(restored));
        Assert.NotEqual(journal.Id, restored.Id);
    }

    private sealed class LeapingClock(TimeProvider steady) : TimeProvider
    {
        public TimeSpan Leap { get; set; }

        public override long TimestampFrequency => steady.TimestampFrequency;

        public override long GetTimestamp() => steady.GetTimestamp();

        public override DateTimeOffset GetUtcNow() => steady.GetUtcNow() + Leap;
    }
}
