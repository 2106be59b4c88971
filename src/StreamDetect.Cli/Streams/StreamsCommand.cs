using System.CommandLine;
using StreamDetect.CommandLine;
using StreamDetect.Detection;
using StreamDetect.Lsl;
using StreamDetect.Server.Settings;

namespace StreamDetect.Cli.Streams;

internal static class StreamsCommand
{
    private static readonly TimeSpan ListeningTime = TimeSpan.FromSeconds(2);

    public static Command Create()
    {
        var json = CommonOptions.Json();
        var config = new Option<string>("--config") { Description = "Judge with the Channels, Unit and Models of this settings file.", HelpName = "FILE" };
        var command = new Command("streams", "List the LSL streams in reach, and whether each can be monitored.") { json, config };
        command.SetAction((call, cancellation) => ListAsync(call.GetValue(config) is { } file ? DaemonSettings.Load(file) : new(), call.GetValue(json), cancellation));
        return command;
    }

    private static async Task ListAsync(DaemonSettings settings, bool asJson, CancellationToken cancellation)
    {
        var config = LslConfig.Load();
        var resolving = new StreamResolver(config) { OnWarning = Terminal.Warn }.ResolveAsync(ListeningTime, cancellation: cancellation);
        var cards = settings.Models.Count > 0 ? [.. settings.Models.Select(ModelFile.ReadCard).Where(card => card.Task == ModelTask.Seizure)] : ReadShippedCards();
        var reports = await Task.WhenAll((await resolving).Select(found => StreamReport.ExamineAsync(found, settings.ChannelsFor(found), cards, cancellation)));
        if (reports.Length == 0)
        {
            Terminal.Note(
                $"No LSL stream answered in session '{config.SessionId}' at {config.Scope.ToString().ToLowerInvariant()} scope "
                + $"({config.FilePath ?? "no lsl_api.cfg, so the defaults"}).");
        }

        if (asJson)
        {
            Report.Json(new { streams = reports });
        }
        else if (reports.Length > 0)
        {
            Report.Table(["NAME", "TYPE", "CHANNELS", "RATE", "HOST", "SOURCE ID", "CAN BE MONITORED"], reports.Select(Cells));
            Report.Warnings(reports.SelectMany(report => report.Warnings, (report, warning) => $"{report.Name}: {warning}"));
        }
    }

    // A missing model should not keep someone from looking at the network.
    private static ModelCard[] ReadShippedCards()
    {
        Report.Warnings(ShippedModels.Paths.Where(path => !File.Exists(path)).Select(path => $"{path} is missing, so streams are not checked against that model."));
        return [.. ShippedModels.Paths.Where(File.Exists).Select(ModelFile.ReadCard)];
    }

    private static string[] Cells(StreamReport report) =>
    [
        report.Name,
        report.Type,
        $"{report.ChannelCount}",
        report.RateHz > 0 ? $"{report.RateHz:0.###} Hz" : "irregular",
        $"{report.Hostname} ({report.Address})",
        report.SourceId,
        report.Monitorable ? $"yes, {Report.Count(report.EegChannels.Count, "EEG channel")}" : $"no: {report.Reason}",
    ];
}
