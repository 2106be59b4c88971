namespace StreamDetect.Recordings;

/// <summary>One recording's labels or detections. It is written as SzCORE's events.tsv.</summary>
/// <param name="Events">The rows, in file order.</param>
/// <param name="RecordingSeconds">The length of the recording. Plain BIDS files do not give it.</param>
/// <param name="Start">The local time at which the recording starts.</param>
public sealed record EventsFile(IReadOnlyList<RecordingEvent> Events, double? RecordingSeconds, DateTime? Start = null)
{
    /// <summary>The faults that were read past. Each is one line that names the file.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public IEnumerable<RecordingEvent> Seizures => Events.Where(row => row.IsSeizure);

    public IEnumerable<RecordingEvent> Spikes => Events.Where(row => row.IsSpike);

    /// <exception cref="Signal.StreamDetectException">The file is missing, or a row's meaning is not clear.</exception>
    public static EventsFile Read(string path) => LabelFile.Read(path) switch
    {
        [var only] => only.Read(),
        var entries => throw new Signal.StreamDetectException($"{path}: this lists {entries.Count} recordings, where the events of one are needed."),
    };

    /// <summary>Sets the recording's length, and warns of each event that passes it.</summary>
    /// <param name="source">What the warnings name.</param>
    public EventsFile ClippedTo(double seconds, string source) => this with
    {
        RecordingSeconds = seconds,
        Events =
        [
            .. Events.Where(row => !row.Passes(seconds) || row.OnsetSeconds < seconds)
                .Select(row => row.Passes(seconds) ? row with { DurationSeconds = seconds - row.OnsetSeconds } : row),
        ],
        Warnings =
        [
            .. Warnings,
            .. Events.Where(row => row.Passes(seconds)).Select(row => row.OnsetSeconds < seconds
                ? $"{source}: the event that ends at {row.EndSeconds:0.##} s is clipped to the recording's {seconds:0.##} s."
                : $"{source}: the event at {row.OnsetSeconds:0.##} s starts after the recording's {seconds:0.##} s, and is left out."),
        ],
    };

    /// <summary>Writes the whole file or nothing. No events become one background row, as SzCORE asks.</summary>
    public void Write(string path, bool withRaisedAt = false) => OutputFile.Write(path, stream => EventsWriter.Write(this, stream, withRaisedAt));
}
