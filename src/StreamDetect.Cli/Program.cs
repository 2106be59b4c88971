using System.CommandLine;
using StreamDetect.Cli.Beds;
using StreamDetect.Cli.Bench;
using StreamDetect.Cli.Clips;
using StreamDetect.Cli.Doctor;
using StreamDetect.Cli.Files;
using StreamDetect.Cli.Journal;
using StreamDetect.Cli.Streams;
using StreamDetect.Cli.Tokens;
using StreamDetect.Cli.Ward;
using StreamDetect.CommandLine;

var root = new RootCommand("Detects seizures and spikes in live EEG. Research software, not a certified medical device.");
Command[] commands =
[
    DemoCommand.Create(), ServeCommand.Create(), WatchCommand.Create(), AckCommand.Create(), PauseCommand.Create(), ReviewCommand.Create(),
    BedCommands.Create(), ModelCommands.Create(), ClipCommand.Create(), JournalCommands.Create(), TokenCommands.Create(),
    ReplayCommand.Create(), StreamsCommand.Create(), DetectCommand.Create(), ScoreCommand.Create(), InspectCommand.Create(),
    BenchCommand.Create(), BenchDaemon.CreateCommand(), DoctorCommand.Create(),
];
foreach (var command in commands)
{
    root.Subcommands.Add(command);
}

return await CommandRunner.RunAsync(root, args);
