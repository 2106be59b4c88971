using StreamDetect.Recordings.Text;
using StreamDetect.Signal;

namespace StreamDetect.Recordings;

/// <summary>Turns people's notes, in a recording or a table, into events.</summary>
internal static class NoteEvents
{
    // Some formats give every marker the length of one sample.
    private const double ShortestSeconds = 0.1;

    // The clinical and the electrographic mark of one seizure lie at most this far apart.
    private const double SameSeizureSeconds = 60;

    public static bool HasLabels(Recording recording) =>
        recording.Annotations.Any(note => note.Text == RecordingEvent.Background || NoteMeaning.Of(note.Text).Kind is not (NoteKind.Other or NoteKind.Doubtful));

    /// <param name="annotated">The file that holds the notes.</param>
    /// <param name="recording">What they are about, if they are in a file of their own.</param>
    public static EventsFile Of(Recording annotated, Recording? recording)
    {
        var standsAlone = annotated.Channels.Count == 0;
        List<string> warnings = standsAlone ? [.. annotated.Warnings] : [];
        var shift = standsAlone ? (annotated.Start - recording?.Start)?.TotalSeconds ?? 0 : 0;
        if (Math.Abs(shift) >= 1)
        {
            var applies = Math.Abs(shift) < recording!.Duration.TotalSeconds;
            warnings.Add($"{annotated.Path}: it starts {Math.Abs(shift):0.###} s {(shift > 0 ? "after" : "before")} its recording. "
                + (applies ? "Moved its onsets by that much." : "Took its onsets to count from the recording's start."));
            shift = applies ? shift : 0;
        }

        var events = Of(annotated.Path, annotated.Annotations.Select(note => new RecordingEvent(note.OnsetSeconds + shift, note.DurationSeconds, note.Text)), warnings);
        return new EventsFile(events, standsAlone ? null : annotated.Duration.TotalSeconds, annotated.Start) { Warnings = warnings };
    }

    /// <param name="notes">Each has its text as its type.</param>
    public static List<RecordingEvent> Of(string path, IEnumerable<RecordingEvent> notes, List<string> warnings)
    {
        var events = new List<RecordingEvent>();
        var doubtful = new List<string>();
        (RecordingEvent Note, int At)? start = null;
        RecordingEvent? end = null;

        // Where one seizure ends as the next starts, the end comes first.
        foreach (var (note, (kind, type)) in notes.Select(note => (note, meaning: NoteMeaning.Of(note.Type)))
            .OrderBy(pair => pair.note.OnsetSeconds).ThenBy(pair => pair.meaning.Kind != NoteKind.SeizureEnd))
        {
            if (kind == NoteKind.SeizureEnd)
            {
                if (start is not var (first, at) || (end is not null && !IsSecondMark(end, note)))
                {
                    throw Unpaired(note, "start");
                }

                events[at] = events[at] with { DurationSeconds = Math.Round(note.OnsetSeconds - first.OnsetSeconds, 9) };
                end = note;
            }
            else if (kind != NoteKind.Seizure)
            {
                events.Add(note with { Type = type });
                doubtful.AddRange(kind == NoteKind.Doubtful ? [type] : []);
            }
            else if (Unended() is not { } open)
            {
                (start, end) = ((note, events.Count), null);
                events.Add(note with { Type = type });
            }
            else if (!IsSecondMark(open, note))
            {
                throw Unpaired(open, "duration or end");
            }
        }

        if (doubtful.Count > 0)
        {
            warnings.Add($"{path}: the notes {Quoted.List(doubtful.Distinct())} do not count as seizures.");
        }

        if (!events.Exists(row => row.IsSeizure || row.Type == RecordingEvent.Background))
        {
            warnings.Add($"{path}: no note names a seizure, so the recording counts as free of them.");
        }

        return Unended() is { } last ? throw Unpaired(last, "duration or end") : events;

        RecordingEvent? Unended() => end is null && start?.Note is { DurationSeconds: < ShortestSeconds } note ? note : null;

        StreamDetectException Unpaired(RecordingEvent note, string what) =>
            new($"{path}: {Quoted.One(note.Type)} at {note.OnsetSeconds:0.###} s has no {what}. A seizure needs a duration, or notes like 'seizure start' and 'seizure end'.");
    }

    private static bool IsSecondMark(RecordingEvent first, RecordingEvent second) =>
        second.OnsetSeconds == first.OnsetSeconds || (second.OnsetSeconds - first.OnsetSeconds <= SameSeizureSeconds
            && !first.Type.Where(char.IsLetter).Select(char.ToUpperInvariant).SequenceEqual(second.Type.Where(char.IsLetter).Select(char.ToUpperInvariant)));
}
