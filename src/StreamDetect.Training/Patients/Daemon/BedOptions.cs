using System.CommandLine;
using System.Text.RegularExpressions;
using StreamDetect.CommandLine;
using StreamDetect.Signal;

namespace StreamDetect.Training.Patients.Daemon;

/// <summary>The options that take a patient's EEG and current model from a daemon, in the place of files.</summary>
internal sealed partial class BedOptions
{
    private readonly Option<Uri> server = DaemonAddress.Option();
    private readonly Option<string> bed = new("--bed") { Description = "Train on this bed's reviewed alarms, in the place of DATA.", HelpName = "NAME" };

    public BedOptions(Command command, Argument<string[]> data)
    {
        command.Add(bed);
        command.Add(server);
        command.Validators.Add(given =>
        {
            var hasData = given.GetResult(data) is { Tokens.Count: > 0 };
            if (hasData == given.GetResult(bed) is not null || (hasData && given.GetResult(server) is { Implicit: false }))
            {
                given.AddError("Give either DATA, or --bed with its --server.");
            }
        });
    }

    public bool IsGiven(ParseResult call) => call.GetValue(bed) is not null;

    public Task<BedDownload> DownloadAsync(ParseResult call, string folder, CancellationToken stop) =>
        DaemonClips.DownloadAsync(call.GetRequiredValue(server), call.GetRequiredValue(bed), folder, stop);

    /// <summary>A line for a shell. A bed's name may come from the network, so it is quoted, and kept from being read as an option.</summary>
    public string AssignCommand(ParseResult call, string admissionId, string model)
    {
        var name = call.GetRequiredValue(bed);
        string[] options = ["--admission", admissionId, "--server", call.GetRequiredValue(server).GetLeftPart(UriPartial.Authority)];
        string[] words = name.StartsWith('-') ? [.. options, "--", name, Path.GetFullPath(model)] : [name, Path.GetFullPath(model), .. options];
        return PlainText.OneLine($"streamdetect model assign {string.Join(' ', words.Select(Quote))}");
    }

    private static string Quote(string word) => PlainWord().IsMatch(word) ? word : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    [GeneratedRegex(@"\A[A-Za-z0-9_./:-]+\z")]
    private static partial Regex PlainWord();
}
