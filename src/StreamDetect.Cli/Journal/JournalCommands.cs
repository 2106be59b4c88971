using System.CommandLine;
using StreamDetect.Alarms.Journal;
using StreamDetect.Alarms.Journal.Postgres;
using StreamDetect.Cli.Ward;
using StreamDetect.Server.Api;
using StreamDetect.Server.Cluster.Storage;
using StreamDetect.Signal;

namespace StreamDetect.Cli.Journal;

internal static class JournalCommands
{
    public static Command Create() =>
        new("journal", "Export, back up or verify the journal, even while the daemon runs, or import one into a cluster.") { Export(), Backup(), Verify(), Import() };

    private static Command Export()
    {
        var format = new Option<string>("--format") { Description = "JSON lines as from watch --json, or CSV for a spreadsheet.", DefaultValueFactory = _ => "json" };
        var command = new Command("export", "Print every event, oldest first.") { format.AcceptOnlyFromAmong("json", "csv") };
        return OnJournal(command, (call, journal) =>
        {
            if (call.GetValue(format) == "json")
            {
                journal.Export(entry => AlarmLine.PrintJson(EventMessage.Of(entry)));
                return;
            }

            using var table = new EventCsv(Console.OpenStandardOutput());
            journal.Export(entry => table.Write(entry));
            table.Begin();
        });
    }

    private static Command Backup()
    {
        var file = new Argument<string>("FILE") { Description = "The copy, which must not exist yet." };
        return OnJournal(new Command("backup", "Write a consistent, verified copy.") { file }, (call, journal) =>
        {
            var destination = call.GetValue(file) is { Length: > 0 } name ? name : throw new StreamDetectException("The copy needs a name.");
            Report.Line($"Copied {journal.BackUp(destination)} events to {destination}.");
        });
    }

    private static Command Verify()
    {
        var file = new Argument<string>("FILE") { Description = "A backup to verify instead.", Arity = ArgumentArity.ZeroOrOne };
        return OnJournal(new Command("verify", "Check that no event is damaged, changed or missing.") { file }, (call, journal) =>
        {
            var chosen = call.GetValue(file) is { Length: > 0 } name ? new JournalFile(name) : journal;
            Report.Line($"{chosen.Name} is sound: {chosen.Verify()} events.");
        });
    }

    private static Command Import()
    {
        var file = new Argument<string>("FILE") { Description = "A stopped daemon's journal.db, or a backup. It is left as it is." };
        return OnJournal(new Command("import", "Copy a SQLite journal, with its folder's models, tokens and clips, into a cluster's empty database.") { file }, (call, journal) =>
        {
            var source = call.GetValue(file) is { Length: > 0 } name ? new JournalFile(name) : throw new StreamDetectException("Name the journal to import.");
            var database = journal as JournalDatabase ?? throw new StreamDetectException("StreamDetect:Cluster:Postgres is not set, so there is no database to import into.");
            foreach (var line in new MovingIn(source, TimeProvider.System).Into(database))
            {
                Report.Line(line);
            }
        });
    }

    private static Command OnJournal(Command command, Action<ParseResult, StoredJournal> run)
    {
        var settings = new SettingsOptions(command);
        command.SetAction(call => run(call, settings.Load(call).FindJournal()));
        return command;
    }
}
