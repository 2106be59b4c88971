using StreamDetect.Detection.Scoring;
using StreamDetect.Recordings;
using StreamDetect.Signal;

namespace StreamDetect.Cli.Files;

/// <summary>Each recording's reference with the hypothesis that detect would write for it.</summary>
internal sealed class EventPairs
{
    public EventPairs(string reference, string hypothesis, Action<double> progress)
    {
        if (Array.Find([reference, hypothesis], path => !Path.Exists(path)) is { } absent)
        {
            throw new StreamDetectException($"{absent}: no such file or folder.");
        }

        if (File.Exists(reference))
        {
            AddFile(reference, hypothesis);
        }
        else
        {
            AddTree(reference, Directory.Exists(hypothesis) ? hypothesis : throw Mismatch(reference, hypothesis), progress);
        }
    }

    public List<ScoredRecording> Recordings { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>The files that could not be read. The rest are scored.</summary>
    public List<string> Faults { get; } = [];

    private static StreamDetectException Mismatch(string reference, string hypothesis) =>
        new($"Give two files or two folders: only one of {reference} and {hypothesis} is a folder.");

    private static string EventsNameOf(DatasetRecording recording) => Path.GetFileName(RecordingFiles.EventsPathOf(recording.Path));

    private void AddFile(string reference, string hypothesis)
    {
        var parts = Dataset.OfLabelFile(reference);
        DatasetRecording[] recordings = [.. parts.Select(part => part.Labelled)];
        if (Directory.Exists(hypothesis))
        {
            AddAll(parts[0].Name is null ? throw Mismatch(reference, hypothesis) : recordings, hypothesis, EventsNameOf, path => Path.GetFileName(path), _ => { });
            return;
        }

        var name = Path.GetFileName(hypothesis);
        var chosen = recordings is [var only] ? only : Array.Find(recordings, IsNamedAfter)
            ?? throw new StreamDetectException(
                $"{reference} lists {recordings.Length} recordings. Name {hypothesis} after its own, like {EventsNameOf(recordings[0])}, or give a folder of such files.");
        Add(chosen.Fault is null ? chosen : throw new StreamDetectException(chosen.Fault), hypothesis, EventsFile.Read(hypothesis));

        bool IsNamedAfter(DatasetRecording recording) => EventsNameOf(recording).Equals(name, StringComparison.OrdinalIgnoreCase)
            || Path.GetFileNameWithoutExtension(recording.Path).Equals(Path.GetFileNameWithoutExtension(name), StringComparison.OrdinalIgnoreCase);
    }

    private void AddTree(string reference, string hypothesis, Action<double> progress)
    {
        // Detections that were written to a folder inside the corpus are no part of it.
        var inner = Path.GetRelativePath(reference, hypothesis).TrimEnd(Path.DirectorySeparatorChar) + Path.DirectorySeparatorChar;
        DatasetRecording[] found = [.. Dataset.Find(reference, withAbsent: true).Where(one => !Path.GetRelativePath(reference, one.Path).StartsWith(inner, StringComparison.Ordinal))];
        DatasetRecording[] labelled = [.. found.Where(one => one.Events is not null || one.Fault is not null)];
        if (labelled.Length == 0)
        {
            throw new StreamDetectException($"{reference}: found no file of labels, such as X_events.tsv, and no recording with a note that names a seizure.");
        }

        WarnOf([.. found.Except(labelled).Select(one => one.Path)], "no labels, and no note that names a seizure, so not scored.");
        AddAll(labelled, hypothesis, one => Path.GetRelativePath(reference, RecordingFiles.EventsPathOf(one.Path)), path => Path.GetRelativePath(hypothesis, path), progress);
    }

    private void AddAll(DatasetRecording[] references, string folder, Func<DatasetRecording, string> keyOfReference, Func<string, string> keyOfHypothesis, Action<double> progress)
    {
        var hypotheses = RecordingFiles.FindEvents(folder).ToLookup(keyOfHypothesis, StringComparer.OrdinalIgnoreCase);
        List<string> missing = [], absent = [];
        foreach (var (done, reference) in references.Index())
        {
            progress((double)done / references.Length);
            var key = keyOfReference(reference);
            var path = hypotheses[key].OrderBy(one => keyOfHypothesis(one) != key).FirstOrDefault();
            if (reference.Fault is not null)
            {
                Faults.Add(reference.Fault);
            }
            else if (path is null && reference.Events!.RecordingSeconds is null)
            {
                absent.Add(reference.Path);
            }
            else
            {
                // A hypothesis that cannot be read counts as no detections: to leave its seizures out would flatter it.
                missing.AddRange(path is null ? [Path.Combine(folder, key)] : []);
                EventsFile? hypothesis = null;
                Guard(() => hypothesis = path is null ? null : EventsFile.Read(path));
                Guard(() => Add(reference, path, hypothesis));
            }
        }

        WarnOf(missing, "missing, which counts as no detections.");
        WarnOf(absent, "labelled, but not scored, since neither the recording nor its detections are there.");
        WarnOf([.. hypotheses.ExceptBy(references.Select(keyOfReference), same => same.Key, StringComparer.OrdinalIgnoreCase).SelectMany(same => same)], "not scored, for want of a reference.");
    }

    private void Guard(Action read)
    {
        try
        {
            read();
        }
        catch (Exception fault) when (Dataset.IsFileFault(fault))
        {
            Faults.Add(fault.Message);
        }
    }

    private void WarnOf(List<string> paths, string what)
    {
        if (paths.Count > 0)
        {
            Warnings.Add(Report.AboutFiles(paths, what));
        }
    }

    private void Add(DatasetRecording labelled, string? hypothesisPath, EventsFile? hypothesis)
    {
        var seconds = labelled.Events!.RecordingSeconds ?? hypothesis?.RecordingSeconds
            ?? throw new StreamDetectException($"{labelled.LabelPath}: scoring needs the recording's length, from a column recordingDuration or the recording beside it.");
        var pair = new ScoredRecording($"{labelled.DatasetName}/{labelled.Subject}", labelled.Events.ClippedTo(seconds, labelled.LabelPath!), hypothesis);
        Warnings.AddRange([.. pair.Reference.Warnings, .. hypothesis?.Warnings ?? []]);
        if (pair.LengthsDiffer)
        {
            Warnings.Add($"{hypothesisPath}: recordingDuration is {hypothesis!.RecordingSeconds} s and the reference's is {seconds} s, which counts as no detections.");
        }

        Recordings.Add(pair);
    }
}
