using StreamDetect.Recordings.Text;

namespace StreamDetect.Recordings;

/// <summary>One recording's part of a label file. It is parsed on demand, so that its faults cost no other recording.</summary>
public sealed class LabelEntry
{
    private readonly Func<Recording?, EventsFile> parse;

    internal LabelEntry(string path, string? recordingName, Func<Recording?, EventsFile> parse) => (Path, RecordingName, this.parse) = (path, recordingName, parse);

    internal string Path { get; }

    /// <summary>Null unless the file is a list that names its recordings.</summary>
    internal string? RecordingName { get; }

    /// <param name="recording">If at hand, it gives the length that the labels lack, and the start that clock times count from.</param>
    /// <exception cref="Signal.StreamDetectException">The labels' meaning is not clear.</exception>
    public EventsFile Read(Recording? recording = null)
    {
        var file = parse(recording);
        return (file.RecordingSeconds ?? recording?.Duration.TotalSeconds) is { } seconds
            ? file.ClippedTo(seconds, RecordingName is null ? Path : $"{Path}, {RecordingName}")
            : file;
    }
}

/// <summary>Reads labels of every kind. The content decides the kind, but for TUH's files without a header.</summary>
public static class LabelFile
{
    private static readonly string[] TuhExtensions = [".csv_bi", ".tse_bi", ".tse", ".rec"];
    private static readonly string[] TableExtensions = [".csv", ".tsv", ".txt"];

    public static bool HasLabelName(string path) => HasTuhName(path) || TableExtensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase);

    public static bool HasTuhName(string path) => TuhExtensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase);

    /// <returns>At least one entry.</returns>
    /// <exception cref="Signal.StreamDetectException">The file is missing, or holds no labels.</exception>
    public static IReadOnlyList<LabelEntry> Read(string path)
    {
        if (Recording.IsRecording(path))
        {
            var annotated = Recording.Open(path);
            return [new(path, null, recording => NoteEvents.Of(annotated, recording))];
        }

        var lines = TextDecoder.ReadLines(path);
        if (ListLine.Of(path, lines) is var list && list.Exists(line => line.NamesRecording) && !EventsReader.HasWholeHeader(lines))
        {
            return SienaList.Is(list) ? SienaList.Read(list) : ChbSummary.Read(list);
        }

        return EventsReader.HasHeader(lines) ? EventsReader.Read(path, lines)
            : TuhLabels.ReadWithoutHeader(path, lines) is { } tuh ? [new(path, null, _ => tuh)]
            : throw new Signal.StreamDetectException(lines.All(string.IsNullOrWhiteSpace)
                ? $"{path}: the file is empty."
                : $"{path}: found no header row with the column 'onset' or 'start', in seconds, ms, minutes or h:mm:ss.");
    }
}
