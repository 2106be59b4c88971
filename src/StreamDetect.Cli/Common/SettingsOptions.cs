using System.CommandLine;
using StreamDetect.Server.Settings;

namespace StreamDetect.Cli;

/// <summary>--config and --data, for the daemon and the commands that work on its files.</summary>
internal sealed class SettingsOptions
{
    private readonly Option<string> config = new("--config") { Description = "A JSON settings file, read after the shipped appsettings.json.", HelpName = "FILE", Recursive = true };
    private readonly Option<string> data = new("--data") { Description = "The daemon's data folder. By default ~/.local/share/streamdetect.", HelpName = "DIR", Recursive = true };

    /// <summary>Adds them to the command and its subcommands.</summary>
    public SettingsOptions(Command command)
    {
        command.Options.Add(config);
        command.Options.Add(data);
    }

    public string? FileOf(ParseResult call) => call.GetValue(config);

    public string? FolderOf(ParseResult call) => call.GetValue(data);

    public DaemonSettings Load(ParseResult call)
    {
        var settings = DaemonSettings.Load(FileOf(call));
        return FolderOf(call) is { Length: > 0 } folder ? settings with { DataDirectory = folder } : settings;
    }
}
