using StreamDetect.Detection.Scoring;
using StreamDetect.Recordings;
using StreamDetect.Signal;

namespace StreamDetect.Cli.Files;

/// <summary>Each reference file with the hypothesis at the same path in the other tree.</summary>
internal sealed class EventPairs
{
    public EventPairs(string reference, string hypothesis, Action<double> progress)
    {
        if (Array.Find([reference, hypothesis], path => !Path.Exists(path)) is { } absent)
        {
            throw new StreamDetectException($"{absent}: no such file or folder.");
        }

        if (Directory.Exists(reference) != Directory.Exists(hypothesis))
        {
            throw new StreamDetectException($"Give two files or two folders: only one of {reference} and {hypothesis} is a folder.");
        }

        if (File.Exists(reference))
        {
            Add("", reference, hypothesis);
            return;
        }

        var references = RecordingFiles.FindEvents(reference);
        if (references.Count == 0)
        {
            throw new StreamDetectException($"{reference}: found no file named like X_events.tsv.");
        }

        var unpaired = RecordingFiles.FindEvents(hypothesis).ToDictionary(path => Path.GetRelativePath(hypothesis, path));
        var missing = new List<string>();
        foreach (var path in references)
        {
            var relative = Path.GetRelativePath(reference, path);
            if (!unpaired.Remove(relative, out var partner))
            {
                missing.Add(Path.Combine(hypothesis, relative));
            }

            Add($"{RecordingFiles.DatasetOf(reference, path)}/{RecordingFiles.SubjectOf(reference, path)}", path, partner);
            progress((double)Recordings.Count / references.Count);
        }

        WarnOf(missing, "missing, which counts as no detections.");
        WarnOf([.. unpaired.Values], "not scored, for want of a reference.");
    }

    public List<ScoredRecording> Recordings { get; } = [];

    public List<string> Warnings { get; } = [];

    private void WarnOf(List<string> paths, string what)
    {
        if (paths.Count > 0)
        {
            Warnings.Add(Report.AboutFiles(paths, what));
        }
    }

    private void Add(string subject, string referencePath, string? hypothesisPath)
    {
        var reference = EventsFile.Read(referencePath);
        var hypothesis = hypothesisPath is null ? null : EventsFile.Read(hypothesisPath);
        Warnings.AddRange([.. reference.Warnings, .. hypothesis?.Warnings ?? []]);

        // Plain BIDS has no column for the length.
        var seconds = reference.RecordingSeconds ?? hypothesis?.RecordingSeconds
            ?? throw new StreamDetectException($"{referencePath}: scoring needs the recording's length, in a column recordingDuration.");
        var pair = new ScoredRecording(subject, reference with { RecordingSeconds = seconds }, hypothesis);
        if (pair.LengthsDiffer)
        {
            Warnings.Add($"{hypothesisPath}: recordingDuration is {hypothesis!.RecordingSeconds} s and the reference's is {seconds} s, which counts as no detections.");
        }

        Recordings.Add(pair);
    }
}
