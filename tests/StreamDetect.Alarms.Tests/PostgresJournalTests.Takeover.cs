using StreamDetect.Alarms.Journal;
using StreamDetect.Alarms.Journal.Postgres;

namespace StreamDetect.Alarms.Tests;

public sealed partial class PostgresJournalTests
{
    private static readonly string[] Tables = ["journal", "writer", "events", "alarms", "subjects"];

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_writer_that_has_been_replaced_learns_it_at_once_and_stores_nothing(int alarms)
    {
        using var old = TakeOver();
        Store(old, Raised("a"));
        using var next = TakeOver();

        Assert.DoesNotContain(old.Append([.. Passing(alarms)]), entry => entry.Stored);

        Assert.True(old.IsSuperseded);
        old.Dispose();
        Store(next, Raised("b"));
        Assert.Equal((1, 2, old.Id, false), (old.Term, next.Term, next.Id, next.IsSuperseded));
        Assert.Equal([1, BufferedJournal.ReservedNumbers + 2], Numbers());
    }

    [Fact]
    public void A_writer_that_is_stuck_in_its_transaction_does_not_keep_the_next_out()
    {
        using var old = TakeOver();
        using var stuck = BlockWrites();

        using var next = TakeOver();

        Store(next, Raised("a"));
        Assert.Equal((2, old.Id), (next.Term, next.Id));
    }

    [Fact]
    public void A_successor_stores_what_went_out_unstored_under_its_own_numbers()
    {
        using var old = TakeOver();
        Store(old, Raised("a"), Raised("b"));
        JournalEvent[] events = [.. old.ReadAfter(0, 2), new AlarmEvent(3, Ended("a"), false), new ActionEvent(4, Admitted("bed"), false)];

        using var next = TakeOver(Following(old, events, storedUpTo: 1) with { Term = 7 });
        Store(next, Raised("c"));

        Assert.Equal((8, old.Id, 0), (next.Term, next.Id, next.WholeAfter));
        Assert.Equal([1, 2, 3, 4, BufferedJournal.ReservedNumbers + 3], Numbers());
        Assert.Equal(["b", "c"], ActiveIds(next));
        Assert.Equal([Admitted("bed")], next.Standing());
    }

    [Fact]
    public void A_successor_tells_of_unstored_events_that_later_ones_have_overtaken()
    {
        using var old = TakeOver();
        var from = Following(old, [new AlarmEvent(1, Raised("late"), false)], storedUpTo: 0);
        using var between = TakeOver();
        Store(between, Raised("a"));

        using var next = TakeOver(from);

        Assert.StartsWith("1 events were never stored", Await(next, ActionKind.JournalReplaced).Detail, StringComparison.Ordinal);
        Assert.Equal(1, next.WholeAfter);
    }

    [Fact]
    public void Events_wait_out_an_outage_and_a_restart_between_writes_is_no_fault()
    {
        using var journal = TakeOver();
        using var reader = new PostgresStore(database);
        Store(journal, Raised("a"));
        Server.Stop();

        journal.Append([]);
        Assert.Contains($"127.0.0.1:{Server.Port}", journal.Fault, StringComparison.Ordinal);
        Assert.False(Assert.Single(journal.Append([Raised("b")])).Stored);
        Assert.Equal(["a", "b"], ActiveIds(journal));
        AssertFails(() => reader.List(new()), "Cannot read");
        AssertFails(() => TakeOver(), "Cannot write");
        Server.Start();
        Store(journal);
        Assert.Equal(2, reader.List(new()).Count);

        Server.Execute("SELECT pg_terminate_backend(pid, 60000) FROM pg_stat_activity WHERE application_name = 'streamdetect'");
        Assert.Equal(2, reader.List(new()).Count);
        Assert.True(Assert.Single(journal.Append([Raised("c")])).Stored);
        Assert.Equal((0, 3), (journal.WholeAfter, AsStored.Verify()));
    }

    [Fact]
    public void With_the_database_away_a_successor_starts_from_memory_and_the_first_to_write_has_the_term()
    {
        using var old = TakeOver();
        Store(old, Raised("a"), Admitted("bed"));
        var stored = old.ReadAfter(0, 2);
        Server.Stop();
        var from = Following(old, [.. stored, .. old.Append([Raised("b")])], storedUpTo: 2);

        using var next = TakeOver(from);
        using var rival = TakeOver(from);
        next.Append([Raised("c")]);

        Assert.Equal(2, next.Term);
        Assert.NotEqual(old.Id, next.Id);
        Assert.Equal(["a", "b", "c"], ActiveIds(next));
        Assert.Equal([Admitted("bed")], next.Standing());
        long[] waiting = [3, BufferedJournal.ReservedNumbers + 4];
        Assert.Equal(waiting.Select(number => (number, false)), next.ReadAfter(2, 10).Select(entry => (entry.Sequence, entry.Stored)));
        Server.Start();
        Store(next);
        Assert.All([old, rival], loser => Until(loser, () => loser.Append([Raised("x")]).Count > 0 && loser.IsSuperseded));
        Assert.Equal([1, 2, .. waiting], Numbers());
        using var third = TakeOver();
        Assert.Equal((3, next.Id, 0), (third.Term, third.Id, third.WholeAfter));
    }

    [Theory]
    [InlineData("empty", false)]
    [InlineData("empty", true)]
    [InlineData("without the events after 3", false)]
    [InlineData("without the events after 3", true)]
    public void A_database_that_has_lost_events_gets_the_live_state_again(string state, bool isTakenOver)
    {
        using var old = TakeOver();
        Store(old, Raised("over"), Admitted("gone"), Raised("early"));
        Execute(string.Concat(Tables.Select(table => $"CREATE TABLE saved_{table} AS TABLE {table};")));
        Store(old, [Ended("over"), Admitted("gone") with { Kind = ActionKind.BedRemoved }, Admitted("bed"), Raised("late"), .. Passing(1)]);
        var from = Following(old, old.ReadAfter(0, 100), old.StoredUpTo);
        Execute(state == "empty" ? Emptying : string.Concat(Tables.Select(table => $"DELETE FROM {table}; INSERT INTO {table} TABLE saved_{table};")));

        using var journal = isTakenOver ? TakeOver(from) : old;

        Assert.Contains($"came back {state}", Await(journal, ActionKind.JournalReplaced).Detail, StringComparison.Ordinal);
        Assert.Contains($"came back {state}", journal.Fault, StringComparison.Ordinal);
        using var next = TakeOver();
        Assert.Equal(["early", "late"], ActiveIds(next));
        Assert.Equal([Admitted("bed")], next.Standing());
        Assert.Equal((journal.Id, 9, Numbers().Count), (next.Id, next.WholeAfter, AsStored.Verify()));
    }

    /// <summary>What a node knows that has been sent these events.</summary>
    private static Succession Following(PostgresJournal leader, IReadOnlyList<JournalEvent> events, long storedUpTo)
    {
        var live = new LiveState();
        events.ToList().ForEach(entry => live.Apply(entry));
        return new(leader.Term, leader.Id, events[^1].Sequence, leader.WholeAfter, live, [.. events.Where(entry => entry.Sequence > storedUpTo)]);
    }

    private List<long> Numbers()
    {
        using var reader = new PostgresStore(database);
        return [.. reader.ReadAfter(0, int.MaxValue).Select(entry => entry.Sequence)];
    }
}
