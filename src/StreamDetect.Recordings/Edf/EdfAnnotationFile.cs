using StreamDetect.Recordings.Edf;

namespace StreamDetect.Recordings;

/// <summary>An EDF+ file of annotations and no signals, which viewers import beside a recording.</summary>
public static class EdfAnnotationFile
{
    // Tells detections from people's marks, in the header's field for the equipment.
    private const string Detector = "StreamDetect_detections";

    // EDF recommends records of at most 61,440 bytes.
    private const int NotesPerRecord = 1000;

    /// <summary>Writes the whole file or nothing.</summary>
    /// <param name="start">The recording's.</param>
    public static void WriteDetections(string path, DateTime? start, IEnumerable<Annotation> annotations)
    {
        byte[][] records =
        [
            .. annotations.OrderBy(note => note.OnsetSeconds).Chunk(NotesPerRecord).DefaultIfEmpty([])
                .Select(notes => notes.Prepend(new Annotation(0, 0, "")).SelectMany(note => EdfRecordPlan.List(note, start)).ToArray()),
        ];
        var recordBytes = (records.Max(record => record.Length) + 2) / 2 * 2;
        OutputFile.Write(path, stream =>
        {
            stream.Write(new EdfHeaderText(start, RecordSeconds: 0, RecordFrames: 0, recordBytes) { Equipment = Detector }.Encode(records.Length, [], []));
            foreach (var record in records)
            {
                stream.Write([.. record, .. new byte[recordBytes - record.Length]]);
            }
        });
    }

    /// <summary>False too for a file that cannot be read: whoever opens it as a recording will say why.</summary>
    public static bool Is(string path) => HasSignals(path) == false;

    /// <summary>Null unless the file has an EDF or BDF header.</summary>
    internal static bool? HasSignals(string path)
    {
        try
        {
            using var file = InputFile.Open(path);
            return new EdfHeader(path, file, []).Signals.Any(signal => !signal.HoldsAnnotations);
        }
        catch (Exception fault) when (Dataset.IsFileFault(fault))
        {
            return null;
        }
    }

    public static bool HoldsDetections(string path)
    {
        if (!Is(path))
        {
            return false;
        }

        using var file = InputFile.Open(path);
        var header = new byte[EdfHeader.BlockBytes];
        file.ReadExactly(header, 0, path);
        return System.Text.Encoding.ASCII.GetString(header).Contains(Detector, StringComparison.Ordinal);
    }
}
