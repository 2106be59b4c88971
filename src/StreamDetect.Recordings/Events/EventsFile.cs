namespace StreamDetect.Recordings;

/// <summary>A SzCORE or BIDS events.tsv.</summary>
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
    public static EventsFile Read(string path) => EventsReader.Read(path);

    /// <summary>Writes the whole file or nothing. No events become one background row, as SzCORE asks.</summary>
    public void Write(string path, bool withRaisedAt = false) => OutputFile.Write(path, stream => EventsWriter.Write(this, stream, withRaisedAt));
}
