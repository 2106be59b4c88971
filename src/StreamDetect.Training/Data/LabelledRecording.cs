using StreamDetect.CommandLine;
using StreamDetect.Recordings;
using StreamDetect.Signal;

namespace StreamDetect.Training.Data;

/// <summary>A recording and its labels. It holds no samples, so a corpus of any size is a short list.</summary>
/// <param name="Name">Its path, for messages.</param>
/// <param name="Dataset">The set that it came from.</param>
/// <param name="Patient">The subject's label. One label in two datasets is taken as one person, which can only make a split safer.</param>
/// <param name="Events">Its labels.</param>
/// <param name="Open">Reads it from the start.</param>
internal sealed record LabelledRecording(string Name, string Dataset, string Patient, EventsFile Events, Func<IEegSource> Open)
{
    public bool HasSeizure => Events.Seizures.Any();

    /// <summary>Every labelled recording in some SzCORE or BIDS trees.</summary>
    public static List<LabelledRecording> FindAll(IEnumerable<string> folders) =>
        [.. folders.SelectMany(Find).DistinctBy(recording => Path.GetFullPath(recording.Name))];

    private static List<LabelledRecording> Find(string folder)
    {
        var files = Recordings.Dataset.Find(folder);
        List<LabelledRecording> labelled = [.. files.Where(file => file.Events is not null).Select(Describe)];
        if (labelled.Count == 0)
        {
            throw new StreamDetectException($"{folder}: no recording here has an events file.");
        }

        if (labelled.Count < files.Count)
        {
            Terminal.Warn($"{folder}: {files.Count - labelled.Count} recordings have no events file and are left out.");
        }

        return labelled;
    }

    private static LabelledRecording Describe(DatasetRecording file)
    {
        foreach (var warning in Recording.Open(file.Path).Warnings.Concat(file.Events!.Warnings))
        {
            Terminal.Warn(warning);
        }

        return new LabelledRecording(file.Path, file.DatasetName, file.Subject, file.Events, () => Recording.Open(file.Path).OpenEeg());
    }
}
