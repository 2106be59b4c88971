using StreamDetect.Alarms.Journal.Postgres;
using StreamDetect.Cli.Tests.Ward;
using StreamDetect.Server.Doctor;

namespace StreamDetect.Cli.Tests.Journal;

public sealed class ClusterJournalTests : WardTest
{
    [Fact]
    public async Task A_journal_is_imported_and_the_commands_then_work_on_the_database()
    {
        var address = PostgresServer.Shared.NewDatabase();
        var (source, copy) = (Path.Combine(Ward.Data(), "journal.db"), Ward.Folder.PathOf("copy.db"));
        Ward.LeaveAlarms(3, bed: "säng");
        var exported = Ward.JournalAsync("export");
        (await Ward.JournalAsync("import", source)).AssertFailsInOneLine("Cluster:Postgres is not set");
        var events = (await exported).Output;

        // The commands do not use Redis.
        (Ward.Setting["Cluster__Postgres"], Ward.Setting["Cluster__Redis"]) = (address, "127.0.0.1:0");
        Assert.StartsWith("Imported 3 events", (await Ward.JournalAsync("import", source)).Output, StringComparison.Ordinal);
        Directory.Delete(Ward.Data(), recursive: true);

        var outcomes = await Task.WhenAll(Ward.JournalAsync("export"), Ward.JournalAsync("verify"), Ward.JournalAsync("backup", copy));
        Assert.Equal(events, outcomes[0].Output);
        Assert.Matches("^The journal in the PostgreSQL database .* is sound: 3 events", outcomes[1].Output);
        Assert.StartsWith("Copied 3 events", outcomes[2].Output, StringComparison.Ordinal);
        Assert.True(OperatingSystem.IsWindows() || File.GetUnixFileMode(copy) == (UnixFileMode.UserRead | UnixFileMode.UserWrite));
        Assert.Equal(3, new JournalDatabase(PostgresServer.Shared.NewDatabase()).Import(new(copy)));
    }

    [Fact]
    public void Doctor_checks_the_database_and_changes_nothing()
    {
        var address = PostgresServer.Shared.NewDatabase();
        var journal = new JournalDatabase(address);
        AssertFinds(address, Severity.Ok, "not there yet");
        Assert.False(journal.Exists());
        AssertFinds($"{address};Options=-c default_transaction_read_only=on", Severity.Fault, "cannot be written");
        AssertFinds($"{address}-wrong", Severity.Fault, "password authentication failed");
        AssertFinds(address.Replace(';', ' '), Severity.Fault, "malformed");

        Ward.LeaveAlarms(2);
        journal.Import(new(Path.Combine(Ward.Data(), "journal.db")));
        AssertFinds(address, Severity.Ok, "is sound: 2 events");

        using var database = new PostgresDatabase(address);
        using var edit = database.Source.CreateCommand("UPDATE events SET bed = 'other' WHERE sequence = 2");
        edit.ExecuteNonQuery();
        AssertFinds(address, Severity.Warning, "Event 2 has been changed");
    }

    private static void AssertFinds(string address, Severity severity, string mention)
    {
        var finding = Assert.Single(new JournalCheck(new JournalDatabase(address)).Run());
        Assert.Contains(mention, finding.Message, StringComparison.Ordinal);
        Assert.Equal(severity, finding.Severity);
        Assert.DoesNotContain(PostgresServer.Password, finding.ToString(), StringComparison.Ordinal);
    }
}
