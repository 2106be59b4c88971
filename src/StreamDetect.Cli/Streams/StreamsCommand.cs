using System.CommandLine;
using System.Text.Json;
using StreamDetect.CommandLine;
using StreamDetect.Detection;
using StreamDetect.Lsl;
using StreamDetect.Signal;

namespace StreamDetect.Cli.Streams;

internal static class StreamsCommand
{
    private static readonly TimeSpan ListeningTime = TimeSpan.FromSeconds(2);
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web) { WriteIndented = true };

    public static Command Create()
    {
        var json = new Option<bool>("--json") { Description = "Print JSON." };
        var command = new Command("streams", "List the LSL streams in reach, and whether each can be monitored.") { json };
        command.SetAction((call, cancellation) => ListAsync(call.GetValue(json), cancellation));
        return command;
    }

    private static async Task ListAsync(bool asJson, CancellationToken cancellation)
    {
        var config = LslConfig.Load();
        var resolving = new StreamResolver(config) { OnWarning = Terminal.Warn }.ResolveAsync(ListeningTime, cancellation: cancellation);
        var cards = ReadShippedCards();
        var reports = await Task.WhenAll((await resolving).Select(found => StreamReport.ExamineAsync(found, cards, cancellation)));
        if (reports.Length == 0)
        {
            Terminal.Note(
                $"No LSL stream answered in session '{config.SessionId}' at {config.Scope.ToString().ToLowerInvariant()} scope "
                + $"({config.FilePath ?? "no lsl_api.cfg, so the defaults"}).");
        }

        if (asJson)
        {
            Console.WriteLine(JsonSerializer.Serialize(new { streams = reports }, Json));
        }
        else if (reports.Length > 0)
        {
            PrintTable(reports);
        }
    }

    // A missing model should not keep someone from looking at the network.
    private static ModelCard[] ReadShippedCards()
    {
        foreach (var missing in ShippedModels.Paths.Where(path => !File.Exists(path)))
        {
            Terminal.Warn($"{missing} is missing, so streams are not checked against that model.");
        }

        return [.. ShippedModels.Paths.Where(File.Exists).Select(ModelFile.ReadCard)];
    }

    private static void PrintTable(StreamReport[] reports)
    {
        string[][] rows = [["NAME", "TYPE", "CHANNELS", "RATE", "HOST", "SOURCE ID", "CAN BE MONITORED"], .. reports.Select(Cells)];
        var widths = rows[0].Select((_, column) => rows.Max(row => row[column].Length)).ToArray();
        foreach (var row in rows)
        {
            Console.WriteLine(string.Join("  ", row.Zip(widths, (cell, width) => cell.PadRight(width))).TrimEnd());
        }

        foreach (var warning in reports.SelectMany(report => report.Warnings, (report, warning) => $"{report.Name}: {warning}"))
        {
            Terminal.Warn(warning);
        }
    }

    private static string[] Cells(StreamReport report) => Array.ConvertAll(
        [
            report.Name,
            report.Type,
            $"{report.ChannelCount}",
            report.RateHz > 0 ? $"{report.RateHz:0.###} Hz" : "irregular",
            $"{report.Hostname} ({report.Address})",
            report.SourceId,
            report.Monitorable ? $"yes, {report.EegChannels.Count} EEG channels" : $"no: {report.Reason}",
        ],
        (string cell) => PlainText.OneLine(cell));
}
