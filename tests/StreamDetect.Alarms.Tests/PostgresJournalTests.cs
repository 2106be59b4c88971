using System.Data.Common;
using Dapper;
using Npgsql;
using StreamDetect.Alarms.Journal;
using StreamDetect.Alarms.Journal.Postgres;
using StreamDetect.Signal;

namespace StreamDetect.Alarms.Tests;

/// <summary>All of the project's tests on PostgreSQL are in one collection, so that none runs while another has stopped the server.</summary>
[Collection(nameof(PostgresServer))]
public sealed partial class PostgresJournalTests : JournalTests
{
    private const string Emptying = "DROP SCHEMA public CASCADE; CREATE SCHEMA public";

    // In an encoding that cannot hold most names. Emptying it is quicker than making another.
    private static readonly Lazy<string> Reused = new(() => Server.NewDatabase("TEMPLATE template0 ENCODING 'LATIN1'"));

    private readonly string address = Reused.Value;
    private readonly PostgresDatabase database;

    public PostgresJournalTests() => database = new(address);

    private protected override JournalDatabase AsStored => new(address);

    private static PostgresServer Server => PostgresServer.Shared;

    [Fact]
    public void Nodes_can_prepare_one_database_at_once()
    {
        using var together = new Barrier(4);
        Task[] nodes = [.. Enumerable.Range(0, 4).Select(_ => Aside(() =>
        {
            database.Source.OpenConnection().Dispose();
            together.SignalAndWait();
            database.Prepare();
        }))];
        Assert.All(nodes, node => node.Wait(TestContext.Current.CancellationToken));

        Execute("INSERT INTO files VALUES ('name', 0, 'content', now())");
        Assert.Equal(0, AsStored.Verify());
    }

    [Fact]
    public void A_newer_format_is_refused()
    {
        database.Prepare();
        Execute("UPDATE streamdetect SET format = 99");

        AssertFails(database.Prepare, "format 99", $"127.0.0.1:{Server.Port}");
        AssertFails(() => TakeOver(new(1, "id", 0, 0, new(), [])), "format 99");
        AssertFails(() => AsStored.Verify(), "format 99");
    }

    [Fact]
    public void A_database_in_other_use_and_a_wrong_password_are_named()
    {
        Execute("CREATE TABLE events (name text)");
        using var refused = new PostgresDatabase($"{address}-wrong");

        AssertFails(database.Prepare, "\"events\" already exists");
        AssertFails(refused.Prepare, "password authentication failed", new NpgsqlConnectionStringBuilder(address).Database!);
    }

    [Fact]
    public void A_malformed_connection_string_is_not_shown()
    {
        string[] forms = ["*", "Password=*", "postgres://me:*@127.0.0.1/ward", "Host=127.0.0.1 Password=*", "Host=127.0.0.1;Port=*", "Host=127.0.0.1;Password='*", "Host=127.0.0.1;*=1", "Host=127.0.0.1;SSL Mode=*"];

        Assert.All(forms, form => AssertFails(() => new PostgresDatabase(form.Replace("*", PostgresServer.Password, StringComparison.Ordinal)).Dispose(), "malformed"));
    }

    [Fact]
    public void A_damaged_event_is_told_and_does_not_stop_a_takeover_or_an_export()
    {
        using (var before = TakeOver())
        {
            Store(before, Raised("a"), Raised("b"), Admitted("bed"));
        }

        Execute("UPDATE events SET body = 'oops' WHERE sequence = 1");
        using var journal = TakeOver();
        Store(journal, Raised("c"));

        Assert.Contains("Event 1 has been changed", journal.Fault, StringComparison.Ordinal);
        Assert.Equal(["b", "c"], ActiveIds(journal));
        List<long> exported = [];
        AssertFails(() => AsStored.Export(entry => exported.Add(entry.Sequence)), "Event 1 has been changed");
        Assert.Equal([2, 3, 4, 5], exported);
    }

    [Fact]
    public void An_import_keeps_every_row_and_the_numbering_goes_on()
    {
        long last;
        using (var single = SqliteJournal.Open(Folder.Root, Clock, new(MaxAgeDays: 1)))
        {
            Store(single, [Admitted("säng\0"), Raised("a"), Raised("late"), .. Passing(3), Ended("late") with { Time = DateTimeOffset.UnixEpoch.AddDays(5) }]);
            Clock.Advance(TimeSpan.FromDays(2));
            Await(single, ActionKind.EventsRemoved);
            Store(single, [.. Passing(600)]);
            last = single.LastSequence;
            AssertFails(() => AsStored.Import(OnDisk), "in use by another process");
        }

        var files = Contents();
        Assert.Equal(1204, AsStored.Import(OnDisk));

        Assert.Equal(files, Contents());
        Assert.Equal(Rows(base.Connect()), Rows(Connect()));
        using var journal = TakeOver();
        Assert.Equal([Admitted("säng\0")], journal.Standing());
        Assert.Equal(["a"], ActiveIds(journal));
        Assert.Equal((9, last + 1), (journal.WholeAfter, journal.Append([Raised("b")])[0].Sequence));

        List<(string, string)> Contents() => [.. Directory.GetFiles(Folder.Root).Order().Select(path => (path, Convert.ToBase64String(File.ReadAllBytes(path))))];

        static List<(long, string)> Rows(DbConnection connection)
        {
            using (connection)
            {
                return [.. connection.Query<(long, string)>("SELECT sequence, sha256 FROM events UNION SELECT first_sequence, id FROM alarms").Order()];
            }
        }
    }

    [Fact]
    public void An_import_refuses_a_damaged_file_a_live_writer_and_a_journal_with_events()
    {
        using (var single = SqliteJournal.Open(Folder.Root, Clock))
        {
            Store(single, Raised("a"));
        }

        var damaged = new JournalFile(Folder.PathOf("damaged.db"));
        OnDisk.BackUp(damaged.Path);
        var bytes = File.ReadAllBytes(damaged.Path);
        bytes[bytes.AsSpan().IndexOf("lost"u8)] = (byte)'c';
        File.WriteAllBytes(damaged.Path, bytes);
        AssertFails(() => AsStored.Import(damaged), damaged.Path, "Event 1 has been changed");
        Assert.False(AsStored.Exists());

        using (TakeOver())
        {
            AssertFails(() => AsStored.Import(OnDisk), "Stop every node");
        }

        Assert.Equal(1, AsStored.Import(OnDisk));
        AssertFails(() => AsStored.Import(OnDisk), "has events already");
    }

    public override void Dispose()
    {
        Server.Start();
        database.Dispose();
        Execute(Emptying);
        base.Dispose();
    }

    private protected override BufferedJournal Open(TimeProvider clock, Retention retention) => PostgresJournal.TakeOver(database, clock, retention, null);

    private protected override DbConnection Connect()
    {
        var connection = new NpgsqlConnection($"{address};Pooling=false;GSS Encryption Mode=Disable");
        connection.Open();
        return connection;
    }

    private protected override DbConnection BlockWrites()
    {
        var connection = Connect();
        connection.Execute("BEGIN; SELECT term FROM writer FOR UPDATE");
        return connection;
    }

    private static Task Aside(Action work) => Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private static void AssertFails(Action work, params string[] mentions)
    {
        var fault = Assert.Throws<StreamDetectException>(work);
        Assert.All(mentions, mention => Assert.Contains(mention, fault.Message, StringComparison.Ordinal));
        Assert.DoesNotContain(PostgresServer.Password, fault.ToString(), StringComparison.Ordinal);
    }

    private PostgresJournal TakeOver(Succession? from = null) => Patient(PostgresJournal.TakeOver(database, Clock, new(), from));
}
