using System.CommandLine;
using StreamDetect.Cli.Files;
using StreamDetect.Cli.Streams;
using StreamDetect.Cli.Ward;
using StreamDetect.CommandLine;

var root = new RootCommand("Detects seizures and spikes in live EEG. Research software, not a certified medical device.");
foreach (var command in WardCommands.All().Concat(StreamCommands.All()).Concat(FileCommands.All()))
{
    root.Subcommands.Add(command);
}

return await CommandRunner.RunAsync(root, args);
