using System.Text.RegularExpressions;
using StreamDetect.Recordings.Text;
using StreamDetect.Signal;

namespace StreamDetect.Recordings;

/// <summary>Which label file in one folder belongs to which recording.</summary>
internal sealed partial class LabelFolder
{
    // In order of preference.
    private static readonly string[] Endings =
    [
        RecordingFiles.EventsSuffix,
        .. from suffix in (string[])["", "_events", "_annotations", "-annotations", ".annotations", "_labels", "_seizures"]
           from extension in (string[])[".csv_bi", ".tse_bi", ".csv", ".tse", ".rec", ".tsv", ".txt", ".edf", ".bdf"]
           where suffix + extension != RecordingFiles.EventsSuffix
           select suffix + extension,
    ];

    private readonly string folder;
    private readonly Dictionary<string, string> files;
    private readonly Dictionary<string, LabelEntry> listed = new(StringComparer.OrdinalIgnoreCase);

    public LabelFolder(string folder, IReadOnlyList<string> paths)
    {
        this.folder = folder;
        Recordings = [.. paths.Where(RecordingFiles.HoldsSignals)];
        files = paths.Except(Recordings).DistinctBy(path => path.ToUpperInvariant()).ToDictionary(path => Path.GetFileName(path), StringComparer.OrdinalIgnoreCase);
        foreach (var path in files.Values.Where(path => ListName().IsMatch(Path.GetFileName(path))))
        {
            try
            {
                foreach (var entry in LabelFile.Read(path).Where(entry => entry.RecordingName is not null))
                {
                    listed.TryAdd(KeyOf(entry.RecordingName!), entry);
                }
            }
            catch (Exception fault) when (Dataset.IsFileFault(fault))
            {
                ListFault = fault.Message;
            }
        }
    }

    public IReadOnlyList<string> Recordings { get; }

    /// <summary>Why a list of this folder's recordings could not be read.</summary>
    public string? ListFault { get; }

    public static LabelFolder Beside(string path)
    {
        var folder = Path.GetDirectoryName(path) is { Length: > 0 } named ? named : ".";
        return new(folder, [.. Directory.GetFiles(folder).Order(StringComparer.Ordinal)]);
    }

    /// <summary>A list's name for a recording, and the recording's own, have the same key.</summary>
    public static string KeyOf(string recordingName) => Path.GetFileName(RecordingFiles.EventsPathOf(SienaList.RepairName(AsFileName(recordingName))));

    public static string AsFileName(string name) => Path.GetFileName(name.Replace('\\', '/')) + (RecordingFiles.HasRecordingName(name) ? "" : ".edf");

    /// <summary>The recordings that are not there, but whose labels are.</summary>
    public IEnumerable<string> AbsentRecordings() => files.Keys
        .Select(name => name.EndsWith(RecordingFiles.EventsSuffix, StringComparison.OrdinalIgnoreCase) ? name[..^RecordingFiles.EventsSuffix.Length] + "_eeg.edf"
            : LabelFile.HasTuhName(name) ? Path.ChangeExtension(name, ".edf") : null)
        .OfType<string>()
        .Concat(listed.Values.Select(entry => AsFileName(entry.RecordingName!)))
        .ExceptBy(Recordings.Select(KeyOf), KeyOf, StringComparer.OrdinalIgnoreCase)
        .Select(name => Path.Combine(folder, name));

    /// <summary>The files that label a recording, the preferred one first.</summary>
    public IEnumerable<string> LabelsOf(string recording)
    {
        var name = Path.GetFileName(recording);
        string[] stems = [RecordingFiles.EventsPathOf(name)[..^RecordingFiles.EventsSuffix.Length], Path.GetFileNameWithoutExtension(name), name];
        return Endings.SelectMany(ending => stems.Select(stem => files.GetValueOrDefault(stem + ending)))
            .Append(listed.GetValueOrDefault(KeyOf(name))?.Path)
            .OfType<string>()
            .Distinct()
            .Where(HoldsLabels);
    }

    public LabelEntry EntryOf(string recording, string labels) =>
        listed.GetValueOrDefault(KeyOf(recording)) is { } entry && entry.Path == labels ? entry : LabelFile.Read(labels) switch
        {
            [var only] => only,
            var entries => entries.FirstOrDefault(one => KeyOf(one.RecordingName!).Equals(KeyOf(recording), StringComparison.OrdinalIgnoreCase))
                ?? throw new StreamDetectException($"{labels}: it has no row for {Path.GetFileName(recording)}."),
        };

    // Our own detections are no reference, and X.txt is often a doctor's report.
    private static bool HoldsLabels(string path) => RecordingFiles.HasRecordingName(path)
        ? !EdfAnnotationFile.HoldsDetections(path)
        : !path.EndsWith(".txt", StringComparison.OrdinalIgnoreCase) || ListName().IsMatch(Path.GetFileName(path)) || EventsReader.HasWholeHeader(TextDecoder.ReadLines(path));

    [GeneratedRegex(@"^(chb\d+.*summary.*\.txt|seizures.list.*\.txt|(seizures|labels|annotations)\.[ct]sv)$", RegexOptions.IgnoreCase)]
    private static partial Regex ListName();
}
