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
    public IReadOnlyList<Segment> Segments { get; init; } = [];

    public bool HasSeizure => Events.Seizures.Any();

    /// <summary>The labels, with two more kinds of unlabelled span: a seizure is full of discharges that nobody marked, and a gap holds nothing to score.</summary>
    public RecordingEvent[] SpikeReference() =>
    [
        .. Events.Events,
        .. Events.Seizures.Select(seizure => seizure with { Type = RecordingEvent.Unlabelled }),
        .. Segments.Zip(Segments.Skip(1), (before, after) => new RecordingEvent(before.EndSeconds, after.OnsetSeconds - before.EndSeconds, RecordingEvent.Unlabelled)),
    ];

    public static LabelledRecording Simulated(string dataset, SimulationPlan plan) => new(
        $"simulated {plan.Seed}", dataset, $"simulated {plan.Seed}", new EventsFile([.. new SimulatedEeg(plan).Truth], plan.Duration!.Value.TotalSeconds), () => new SimulatedEeg(plan));

    /// <summary>Every labelled recording under some folders.</summary>
    public static List<LabelledRecording> FindAll(IEnumerable<string> folders, BadFiles? bad = null, ChannelMap? map = null) =>
        [.. folders.SelectMany(folder => Find(folder, bad, map ?? ChannelMap.None)).DistinctBy(recording => Path.GetFullPath(recording.Name))];

    private static List<LabelledRecording> Find(string folder, BadFiles? bad, ChannelMap map)
    {
        var files = Recordings.Dataset.Find(folder).ToLookup(file => file.Events is not null || file.Fault is not null);
        List<LabelledRecording> labelled = [.. BadFiles.Skip(bad, files[true], file => Describe(file, map))];
        if (labelled.Count == 0)
        {
            throw new StreamDetectException($"{folder}: no recording here has an events file or other labels that can be read.");
        }

        if (files[false].FirstOrDefault() is { } first)
        {
            Terminal.Warn($"{folder}: {files[false].Count()} recordings have no labels and are left out, such as {first.Path}.");
        }

        return labelled;
    }

    private static LabelledRecording Describe(DatasetRecording file, ChannelMap map)
    {
        var recording = file.Fault is null ? Recording.Open(file.Path).With(map) : throw new StreamDetectException(file.Fault);

        // A file without EEG must fail now, not hours into the training.
        recording.OpenEeg().Dispose();
        foreach (var warning in recording.Warnings.Concat(file.Events!.Warnings))
        {
            Terminal.Warn(warning);
        }

        return new LabelledRecording(file.Path, file.DatasetName, file.Subject, file.Events, () => Recording.Open(file.Path).With(map).OpenEeg()) { Segments = recording.Segments };
    }
}
