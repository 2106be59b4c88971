using StreamDetect.Recordings;
using StreamDetect.Signal;

namespace StreamDetect.Cli.Files;

/// <summary>One recording, and where its results go.</summary>
internal sealed record DetectJob(string InputPath, string SeizuresPath, string? SpikesPath)
{
    public IEnumerable<string> Outputs => SpikesPath is null ? [SeizuresPath] : [SeizuresPath, SpikesPath];

    public long InputBytes => new FileInfo(RealPath.Of(InputPath)) is { Exists: true } file ? file.Length : 0;

    public static IReadOnlyList<DetectJob> Plan(string input, string output, string? spikes)
    {
        if (output.Length == 0 || spikes?.Length == 0)
        {
            throw new StreamDetectException("An output path is empty.");
        }

        if (File.Exists(input))
        {
            return [new DetectJob(input, ForFile(output), spikes is null ? null : ForFile(spikes))];
        }

        var recordings = Directory.Exists(input) ? RecordingFiles.FindRecordings(input) : throw new StreamDetectException($"{input}: no such file or folder.");
        if (Array.Find([output, spikes], File.Exists) is { } file)
        {
            throw new StreamDetectException($"{file}: this is a file, and a folder of recordings needs a folder for its results.");
        }

        return recordings.Count > 0
            ? [.. recordings.Select(path => new DetectJob(path, InTree(output, path), spikes is null ? null : InTree(spikes, path)))]
            : throw new StreamDetectException($"{input}: found no EDF or BDF recording in this folder.");

        string ForFile(string target) =>
            Directory.Exists(target) || Path.EndsInDirectorySeparator(target) ? Path.Combine(target, RecordingFiles.EventsPathOf(Path.GetFileName(input))) : target;

        string InTree(string root, string path) => Path.Combine(root, RecordingFiles.EventsPathOf(Path.GetRelativePath(input, path)));
    }
}
