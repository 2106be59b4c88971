using System.CommandLine;
using StreamDetect.Alarms.Journal;
using StreamDetect.Cli.Ward;
using StreamDetect.Server.Api;
using StreamDetect.Signal;

namespace StreamDetect.Cli.Journal;

internal static class JournalCommands
{
    public static IEnumerable<Command> All() =>
        [new Command("journal", "Export, back up or verify the journal. The daemon may be running.") { Export(), Backup(), Verify() }];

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
            Console.WriteLine(PlainText.OneLine($"Copied {journal.BackUp(destination)} events to {destination}."));
        });
    }

    private static Command Verify()
    {
        var file = new Argument<string>("FILE") { Description = "A backup to verify instead.", Arity = ArgumentArity.ZeroOrOne };
        return OnJournal(new Command("verify", "Check that no event is damaged, changed or missing.") { file }, (call, journal) =>
        {
            var chosen = call.GetValue(file) is { Length: > 0 } name ? new JournalFile(name) : journal;
            Console.WriteLine(PlainText.OneLine($"{chosen.Path} is sound: {chosen.Verify()} events."));
        });
    }

    private static Command OnJournal(Command command, Action<ParseResult, JournalFile> run)
    {
        var settings = new SettingsOptions(command);
        command.SetAction(call => run(call, JournalFile.In(settings.Load(call).DataDirectory)));
        return command;
    }
}
