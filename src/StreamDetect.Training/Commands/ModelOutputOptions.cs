using System.CommandLine;
using StreamDetect.Detection;
using StreamDetect.Signal;

namespace StreamDetect.Training.Commands;

/// <summary>The options of every command that writes a model: where to, and what its card says of its origin.</summary>
internal sealed class ModelOutputOptions
{
    private readonly Option<string> output = new("--output") { Description = "The model file to write.", Required = true };
    private readonly Option<string[]> credits = new("--credit") { Description = "For the card: 'DATASET|CREDIT|LICENCE'. May be repeated." };
    private readonly Option<string[]> limits = new("--limit") { Description = "For the card: a limit of the model. May be repeated." };

    public ModelOutputOptions(Command command)
    {
        command.Add(output);
        command.Add(credits);
        command.Add(limits);
    }

    /// <summary>Checks the options now, and not after hours of training.</summary>
    public ModelOutput Read(ParseResult call)
    {
        var path = call.GetRequiredValue(output);
        if (string.IsNullOrWhiteSpace(path) || Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
        {
            throw new StreamDetectException($"--output must name a file, and '{path}' does not.");
        }

        return new ModelOutput(path, OutputFolder.Prepare(Path.GetDirectoryName(Path.GetFullPath(path))!), [.. (call.GetValue(credits) ?? []).Select(ParseCredit)], call.GetValue(limits) ?? []);
    }

    private static DataCredit ParseCredit(string text) => text.Split('|', StringSplitOptions.TrimEntries) is [var name, var credit, var licence]
        ? new DataCredit(name, credit, licence)
        : throw new StreamDetectException($"--credit takes 'DATASET|CREDIT|LICENCE', not '{text}'.");
}
