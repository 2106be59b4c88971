namespace StreamDetect.Recordings;

/// <param name="Path">The recording's file.</param>
/// <param name="Subject">Such as "sub-01". Unique within its dataset only.</param>
/// <param name="DatasetName">The folder that holds the subjects.</param>
/// <param name="Events">Null without a label file: the recording is unlabelled, not free of seizures.</param>
public sealed record DatasetRecording(string Path, string Subject, string DatasetName, EventsFile? Events);

public static class Dataset
{
    /// <summary>Every recording in a SzCORE or BIDS tree, or in a folder of such trees, in order of path.</summary>
    /// <exception cref="Signal.StreamDetectException">The folder is missing, or a label file cannot be read.</exception>
    public static IReadOnlyList<DatasetRecording> Find(string folder)
    {
        var labels = RecordingFiles.FindEvents(folder).ToLookup(path => path, StringComparer.OrdinalIgnoreCase);
        return
        [
            .. RecordingFiles.FindRecordings(folder).Select(path => new DatasetRecording(
                path,
                RecordingFiles.SubjectOf(folder, path),
                RecordingFiles.DatasetOf(folder, path),
                LabelsOf(RecordingFiles.EventsPathOf(path)))),
        ];

        EventsFile? LabelsOf(string path) => (File.Exists(path) ? path : labels[path].FirstOrDefault()) is { } found ? EventsFile.Read(found) : null;
    }
}
