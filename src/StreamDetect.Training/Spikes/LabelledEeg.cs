using StreamDetect.Recordings;
using StreamDetect.Training.Data;

namespace StreamDetect.Training.Spikes;

/// <summary>A recording or a simulation, with its spike marks and the spans that nobody marked.</summary>
internal sealed record LabelledEeg(string Name, string DatasetName, IReadOnlyList<RecordingEvent> Reference, Func<IEegSource> Open)
{
    public static LabelledEeg Of(LabelledRecording file)
    {
        var recording = Recording.Open(file.Name).With(file.Map);

        // A seizure is full of discharges that nobody marked, and a gap holds nothing to score.
        var seizures = file.Events.Seizures.Select(seizure => seizure with { Type = RecordingEvent.Unlabelled });
        var gaps = recording.Segments.Zip(
            recording.Segments.Skip(1), (before, after) => new RecordingEvent(before.EndSeconds, after.OnsetSeconds - before.EndSeconds, RecordingEvent.Unlabelled));
        return new LabelledEeg(file.Name, file.Dataset, [.. file.Events.Events, .. seizures, .. gaps], recording.OpenEeg);
    }
}
