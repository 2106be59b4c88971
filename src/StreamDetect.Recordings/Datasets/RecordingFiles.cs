using StreamDetect.Signal;

namespace StreamDetect.Recordings;

/// <summary>Finds recordings and their events files in a tree.</summary>
public static class RecordingFiles
{
    internal const string EventsSuffix = "_events.tsv";
    private static readonly string[] Extensions = [".edf", ".bdf", ".xdf", ".vhdr"];

    private static readonly string[] SplitFolders = ["edf", "train", "dev", "eval", "test", "val", "validation"];

    // BIDS keeps copies and results in these, beside the subjects.
    private static readonly string[] SideFolders = ["derivatives", "sourcedata"];

    public static IReadOnlyList<string> FindRecordings(string folder) => Find(folder, HoldsSignals);

    public static IReadOnlyList<string> FindEvents(string folder) => Find(folder, HasEventsName);

    public static bool HasEventsName(string path) => path.EndsWith(EventsSuffix, StringComparison.OrdinalIgnoreCase);

    /// <summary>X_eeg.edf and X.edf both pair with X_events.tsv.</summary>
    public static string EventsPathOf(string recordingPath)
    {
        var stem = Path.ChangeExtension(recordingPath, null);
        var modality = Array.Find(["_eeg", "_ieeg"], suffix => stem.EndsWith(suffix, StringComparison.OrdinalIgnoreCase));
        return stem[..^(modality?.Length ?? 0)] + EventsSuffix;
    }

    public static string ReportPathOf(string recordingPath) => EventsPathOf(recordingPath)[..^EventsSuffix.Length] + "_report.html";

    public static string AnnotationsPathOf(string recordingPath) => Path.ChangeExtension(recordingPath, null) + "_annotations.edf";

    /// <summary>The "sub-X" in the file's name or folders. Without one, a public corpus's patient, the first folder under the root, or else the file's own name.</summary>
    internal static string SubjectOf(string root, string path)
    {
        var parts = Path.GetRelativePath(root, path).Split(Path.DirectorySeparatorChar).SkipWhile(part => SplitFolders.Contains(part, StringComparer.OrdinalIgnoreCase)).ToArray();
        var name = Path.GetFileNameWithoutExtension(path);
        return Path.GetFullPath(path).Split(Path.DirectorySeparatorChar)[..^1].Append(name.Split('_')[0]).LastOrDefault(IsSubject)
            ?? Corpus.Of(path)?.Patient
            ?? (parts.Length > 1 ? parts[0] : name);
    }

    /// <summary>The name of the folder that holds the subject's folder, or else the public corpus's or the root's.</summary>
    internal static string DatasetOf(string root, string path)
    {
        var folders = Path.GetFullPath(path).Split(Path.DirectorySeparatorChar)[..^1];
        return Array.FindLastIndex(folders, IsSubject) is > 0 and var subject
            ? folders[subject - 1]
            : Corpus.Of(path)?.Dataset ?? new DirectoryInfo(Path.TrimEndingDirectorySeparator(Path.GetFullPath(root))).Name;
    }

    public static bool HasRecordingName(string path) => Extensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase);

    // TUH's labels and some EDF files both end in .rec.
    internal static bool HoldsSignals(string path) => path.EndsWith(".rec", StringComparison.OrdinalIgnoreCase)
        ? EdfAnnotationFile.HasSignals(path) == true
        : HasRecordingName(path) && !EdfAnnotationFile.Is(path);

    private static bool IsSubject(string name) => name.StartsWith("sub-", StringComparison.Ordinal);

    internal static string[] Find(string folder, Func<string, bool> wanted) => Directory.Exists(folder)
        ? [.. Walk(folder, []).Where(wanted).Order(StringComparer.Ordinal)]
        : throw new StreamDetectException(File.Exists(folder) ? $"{folder}: this is a file, not a folder." : $"{folder}: no such folder.");

    // Links are followed, since large datasets are often put together from them, but each only once.
    private static IEnumerable<string> Walk(string folder, HashSet<string> visited)
    {
        if (!visited.Add(RealPath.Of(folder)))
        {
            return [];
        }

        var folders = Directory.GetDirectories(folder).Where(IsVisible).Order(StringComparer.Ordinal).ToList();
        if (folders.Any(child => IsSubject(Path.GetFileName(child))))
        {
            folders.RemoveAll(child => SideFolders.Contains(Path.GetFileName(child)));
        }

        return Directory.GetFiles(folder).Where(IsVisible).Concat(folders.SelectMany(child => Walk(child, visited)));
    }

    private static bool IsVisible(string path) => !Path.GetFileName(path).StartsWith('.') && Path.GetFileName(path) != "lost+found";
}
