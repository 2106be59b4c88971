using StreamDetect.Recordings.Reading;
using StreamDetect.Recordings.Text;
using StreamDetect.Signal;

namespace StreamDetect.Recordings.BrainVision;

/// <summary>Finds the three files of a set from any one of them, and never outside their folder.</summary>
internal static class BrainVisionFiles
{
    public const string Common = "Common Infos";

    private static readonly string[] OwnExtensions = [".eeg", ".vmrk"];
    private static readonly string[] SharedExtensions = [".dat", ".seg", ".avg", ".raw", ".bin", ".txt"];

    private static bool IsHeaderName(string path) => HasExtension(path, ".vhdr");

    public static bool IsPartName(string path) => HasExtension(path, OwnExtensions);

    public static IniFile ReadHeader(string path) => new(path, RecordingLimits.MostTextBytes);

    /// <summary>The header itself, or the one that names this data or marker file.</summary>
    public static string? HeaderOf(string path)
    {
        if (IsHeaderName(path))
        {
            return path;
        }

        if (!IsPartName(path) && !HasExtension(path, SharedExtensions))
        {
            return null;
        }

        var namesake = Beside(path, Path.GetFileNameWithoutExtension(path) + ".vhdr");
        return Neighbours(path).Where(IsHeaderName).OrderBy(header => header != namesake)
            .FirstOrDefault(header => PartsOf(header).Any(part => Path.GetFileName(part) == Path.GetFileName(path)))
            ?? (namesake is not null && IsPartName(path) && PartsOf(namesake).Length == 0 ? namesake : null);
    }

    /// <summary>The data and marker files that are there. None if the header cannot be read.</summary>
    public static string[] PartsOf(string headerPath)
    {
        try
        {
            var header = ReadHeader(headerPath);
            return [.. new[] { Find(header, "DataFile", []), Find(header, "MarkerFile", []) }.OfType<string>()];
        }
        catch (Exception fault) when (fault is StreamDetectException or IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }

    public static string DataOf(IniFile header, List<string> warnings) => Find(header, "DataFile", warnings) switch
    {
        null when NamesOf(header, "DataFile") is var (named, renamed) => throw header.Fault(
            $"the data file {Quoted.One(named)} is not in the header's folder{(named == renamed ? "" : $", nor is {Quoted.One(renamed)}")}"),
        { } text when HasExtension(text, ".vhdr", ".vmrk") => throw header.Fault($"DataFile is {Quoted.One(Path.GetFileName(text))}, which holds no samples"),
        var data => data!,
    };

    public static string? Find(IniFile header, string key, List<string> warnings)
    {
        var (named, renamed) = NamesOf(header, key);
        var stated = header.Text(Common, key);
        var found = Beside(header.Path, named);
        if (found is not null && stated is not null && !stated.AsSpan().TrimStart("./\\").ContainsAny('/', '\\'))
        {
            return found;
        }

        found ??= Beside(header.Path, renamed);
        if (found is not null)
        {
            var why = stated is null ? $"the header names no {key}" : $"{key} is {Quoted.One(stated)}, which is not in the header's folder";
            warnings.Add($"{why}. Took {Quoted.One(Path.GetFileName(found))}.");
        }

        return found;
    }

    /// <summary>The name that the header gives, without any folder, and the name that the file has if the set was renamed.</summary>
    private static (string Named, string Renamed) NamesOf(IniFile header, string key)
    {
        var stem = Path.GetFileNameWithoutExtension(header.Path);
        var stated = header.Text(Common, key) ?? (key == "DataFile" ? "$b.eeg" : "$b.vmrk");
        var named = stated[(stated.LastIndexOfAny(['/', '\\', ':']) + 1)..].Replace("$b", stem, StringComparison.OrdinalIgnoreCase);
        return (named, stem + Path.GetExtension(named));
    }

    /// <summary>In any case, as on Windows, where the set was written.</summary>
    private static string? Beside(string path, string name) => Path.Join(Path.GetDirectoryName(path), name) is var exact && File.Exists(exact)
        ? exact
        : Neighbours(path).FirstOrDefault(other => Path.GetFileName(other).Equals(name, StringComparison.OrdinalIgnoreCase));

    private static IEnumerable<string> Neighbours(string path) => Directory.EnumerateFiles(Path.GetDirectoryName(Path.GetFullPath(path))!)
        .Select(other => Path.Join(Path.GetDirectoryName(path), Path.GetFileName(other)))
        .Order(StringComparer.Ordinal);

    private static bool HasExtension(string path, params string[] extensions) => extensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase);
}
