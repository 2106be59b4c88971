using StreamDetect.Recordings.Text;
using StreamDetect.Signal;

namespace StreamDetect.Recordings;

/// <param name="Path">The recording's file.</param>
/// <param name="Subject">Such as "sub-01". Unique within its dataset only.</param>
/// <param name="DatasetName">The corpus, or the folder that holds the subjects.</param>
/// <param name="Events">Null without labels: the recording is unlabelled, not free of seizures.</param>
public sealed record DatasetRecording(string Path, string Subject, string DatasetName, EventsFile? Events)
{
    /// <summary>The file that the labels came from.</summary>
    public string? LabelPath { get; init; }

    /// <summary>Why the recording or its labels cannot be used, in one line that names the file.</summary>
    public string? Fault { get; init; }
}

public static class Dataset
{
    /// <summary>Every recording under a folder, with its labels, in order of path. A bad file costs only its own recording.</summary>
    /// <param name="withAbsent">Also gives the recordings of which only the labels are there.</param>
    /// <exception cref="StreamDetectException">The folder is missing.</exception>
    public static IReadOnlyList<DatasetRecording> Find(string folder, bool withAbsent = false) =>
    [
        .. RecordingFiles.Find(folder, _ => true)
            .GroupBy(path => Path.GetDirectoryName(path)!, (parent, paths) => new LabelFolder(parent, [.. paths]))
            .SelectMany(files => files.Recordings.Concat(withAbsent ? files.AbsentRecordings() : []).Select(path => Describe(folder, files, path)))
            .OrderBy(found => found.Path, StringComparer.Ordinal),
    ];

    /// <summary>The recordings that one label file is about. Those that lie beside it give their length and start.</summary>
    /// <exception cref="StreamDetectException">The file is missing, or holds no labels.</exception>
    public static IReadOnlyList<(string? Name, DatasetRecording Labelled)> OfLabelFile(string path)
    {
        var entries = LabelFile.Read(path);
        var files = LabelFolder.Beside(path);
        var root = Path.GetDirectoryName(Path.GetFullPath(path))!;
        return [.. entries.Select(entry =>
        {
            var recording = files.Recordings.FirstOrDefault(one => entry.RecordingName is { } name
                ? LabelFolder.KeyOf(one).Equals(LabelFolder.KeyOf(name), StringComparison.OrdinalIgnoreCase)
                : files.LabelsOf(one).Any(labels => Path.GetFileName(labels) == Path.GetFileName(path)));
            var found = Unlabelled(root, recording ?? (entry.RecordingName is { } absent ? Path.Combine(root, LabelFolder.AsFileName(absent)) : path));
            return (entry.RecordingName, Guarded(found, () => Label(found, entry, recording is not null)));
        })];
    }

    public static bool IsFileFault(Exception fault) => fault is StreamDetectException or IOException or UnauthorizedAccessException;

    private static DatasetRecording Unlabelled(string root, string path) => new(path, RecordingFiles.SubjectOf(root, path), RecordingFiles.DatasetOf(root, path), null);

    private static DatasetRecording Describe(string root, LabelFolder files, string path)
    {
        var found = Unlabelled(root, path);
        return Guarded(found, () =>
        {
            if (files.LabelsOf(path).ToArray() is not [var labels, .. var others])
            {
                return files.ListFault is { } fault ? found with { Fault = fault }
                    : Recording.Open(path) is var recording && NoteEvents.HasLabels(recording) ? Label(found, new(path, null, _ => NoteEvents.Of(recording, null)), isThere: false)
                    : found;
            }

            var labelled = Label(found, files.EntryOf(path, labels), files.Recordings.Contains(path));

            // TUH ships each recording's labels in two forms.
            return others.Length == 0 || LabelFile.HasTuhName(labels) ? labelled : labelled with
            {
                Events = labelled.Events! with
                {
                    Warnings = [.. labelled.Events.Warnings, $"{labels}: these labels are used, and not {Quoted.List(others.Select(other => Path.GetFileName(other)))}."],
                },
            };
        });
    }

    private static DatasetRecording Label(DatasetRecording found, LabelEntry entry, bool isThere)
    {
        found = found with { LabelPath = entry.Path };

        // SzCORE's files say all that scoring needs, and their recordings may be links to data that was never fetched.
        if (!isThere || (RecordingFiles.HasEventsName(entry.Path) && entry.Read().RecordingSeconds is not null))
        {
            return found with { Events = entry.Read() };
        }

        Recording recording;
        try
        {
            recording = Recording.Open(found.Path);
        }
        catch (Exception fault) when (IsFileFault(fault))
        {
            return found with { Events = entry.Read(), Fault = fault.Message };
        }

        return found with { Events = entry.Read(recording) };
    }

    private static DatasetRecording Guarded(DatasetRecording found, Func<DatasetRecording> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault) when (IsFileFault(fault))
        {
            return found with { Fault = fault.Message };
        }
    }
}
