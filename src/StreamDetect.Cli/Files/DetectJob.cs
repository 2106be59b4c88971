using StreamDetect.Recordings;
using StreamDetect.Signal;

namespace StreamDetect.Cli.Files;

/// <summary>One recording, and where its results go.</summary>
internal sealed record DetectJob(string InputPath, string SeizuresPath, string? SpikesPath, string? ReportPath, string? AnnotationsPath)
{
    public IEnumerable<string> Outputs => new[] { SeizuresPath, SpikesPath, ReportPath, AnnotationsPath }.OfType<string>();

    public bool IsInTree { get; init; }

    public long InputBytes => Recording.FilesOf(InputPath).Sum(path => new FileInfo(RealPath.Of(path)) is { Exists: true } file ? file.Length : 0);

    public static IReadOnlyList<DetectJob> Plan(string input, string output, string? spikes, string? report, string? annotations)
    {
        if (output.Length == 0 || spikes?.Length == 0 || report?.Length == 0 || annotations?.Length == 0)
        {
            throw new StreamDetectException("An output path is empty.");
        }

        if (File.Exists(input))
        {
            return [Job(input, Path.GetFileName(input), isTree: false)];
        }

        var recordings = Directory.Exists(input) ? RecordingFiles.FindRecordings(input) : throw new StreamDetectException($"{input}: no such file or folder.");
        if (Array.Find([output, spikes, report, annotations], File.Exists) is { } file)
        {
            throw new StreamDetectException($"{file}: this is a file, and a folder of recordings needs a folder for its results.");
        }

        return recordings.Count > 0
            ? [.. recordings.Select(path => Job(path, Path.GetRelativePath(input, path), isTree: true) with { IsInTree = true })]
            : throw new StreamDetectException($"{input}: found no EDF, BDF, XDF or BrainVision recording in this folder.");

        DetectJob Job(string path, string name, bool isTree)
        {
            var events = RecordingFiles.EventsPathOf(name);
            return new(
                path, Place(output, events)!, Place(spikes, events), Place(report, RecordingFiles.ReportPathOf(name)), Place(annotations, RecordingFiles.AnnotationsPathOf(name)));

            string? Place(string? target, string result) =>
                target is not null && (isTree || Directory.Exists(target) || Path.EndsInDirectorySeparator(target)) ? Path.Combine(target, result) : target;
        }
    }
}
