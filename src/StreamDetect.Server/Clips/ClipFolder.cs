namespace StreamDetect.Server.Clips;

/// <param name="HasLog">Whether it has yet to be completed.</param>
internal sealed record StoredClip(string AlarmId, long Bytes, DateTimeOffset WrittenAt, bool HasLog);

/// <summary>Where clips are kept: a log for each while it grows, then an EDF+ file and a summary.</summary>
internal sealed class ClipFolder(string path)
{
    private const string Log = ".growing";
    private const string Edf = ".edf";
    private const string Summary = ".json";
    private const string Partial = ".partial";
    private const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;
    private static readonly string[] Endings = [Summary, Edf, Log, Partial];

    public static bool IsAlarmId(string text) => text.Length is > 0 and <= 64 && text.All(letter => char.IsAsciiDigit(letter) || char.IsAsciiLetterLower(letter));

    public static bool IsFault(Exception fault) => fault is IOException or UnauthorizedAccessException or InvalidDataException;

    /// <summary>Writes a log from a position on, so that a failed write can be repeated. False if its earlier part has vanished.</summary>
    public bool Append(string alarmId, long position, IEnumerable<ReadOnlyMemory<byte>> entries)
    {
        Create();
        if (position > 0 && !File.Exists(PathOf(alarmId, Log)))
        {
            return false;
        }

        Write(PathOf(alarmId, Log), FileMode.OpenOrCreate, position, entries);
        return true;
    }

    /// <summary>Turns a log into the finished files. The log goes last, so after a crash this can be done again.</summary>
    public void Complete(string alarmId)
    {
        using var log = OpenIfThere(alarmId, Log);
        if (log is not null && Clip.OfLog(log, isComplete: true) is { } clip)
        {
            Replace(alarmId, Edf, clip.Edf);
            Replace(alarmId, Summary, [ClipFormat.ToJson(clip.Summary)]);
            File.Delete(PathOf(alarmId, Log));
        }
    }

    /// <summary>Null if there is no such clip.</summary>
    public Clip? Open(string alarmId)
    {
        var log = OpenIfThere(alarmId, Log);
        using var summary = log is null ? OpenIfThere(alarmId, Summary) : null;
        var file = summary is null ? log : OpenIfThere(alarmId, Edf);
        Clip? clip = null;
        try
        {
            return clip = file is null ? null : summary is null ? Clip.OfLog(file, isComplete: false) : Clip.OfFinished(summary, file);
        }
        finally
        {
            (clip is null ? file : null)?.Dispose();
        }
    }

    /// <summary>Oldest first.</summary>
    public List<StoredClip> List() =>
    [
        .. Create().EnumerateFiles()
            .Where(file => Endings.Contains(file.Extension))
            .GroupBy(file => Path.GetFileNameWithoutExtension(file.Name))
            .Where(files => IsAlarmId(files.Key))
            .Select(files => new StoredClip(files.Key, files.Sum(file => file.Length), files.Max(file => file.LastWriteTimeUtc), files.Any(file => file.Extension == Log)))
            .OrderBy(clip => clip.WrittenAt),
    ];

    /// <summary>The alarms whose clips have their summary and no log, and so will not change.</summary>
    public IEnumerable<string> Finished()
    {
        var names = Create().EnumerateFiles().ToLookup(file => file.Extension, file => Path.GetFileNameWithoutExtension(file.Name));
        return names[Summary].Except(names[Log]).Where(IsAlarmId);
    }

    public void Remove(string alarmId) => Array.ForEach(Endings, ending => File.Delete(PathOf(alarmId, ending)));

    private static void Write(string file, FileMode mode, long position, IEnumerable<ReadOnlyMemory<byte>> pieces)
    {
        var options = new FileStreamOptions { Mode = mode, Access = FileAccess.Write, Share = FileShare.ReadWrite };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = Private;
        }

        using var stream = new FileStream(file, options) { Position = position };
        foreach (var piece in pieces)
        {
            stream.Write(piece.Span);
        }

        stream.Flush(flushToDisk: true);
    }

    private DirectoryInfo Create() => OperatingSystem.IsWindows() ? Directory.CreateDirectory(path) : Directory.CreateDirectory(path, Private | UnixFileMode.UserExecute);

    private string PathOf(string alarmId, string ending) =>
        IsAlarmId(alarmId) ? Path.Combine(path, alarmId + ending) : throw new ArgumentException("Only an alarm's id can name a clip.", nameof(alarmId));

    private void Replace(string alarmId, string ending, IEnumerable<ReadOnlyMemory<byte>> pieces)
    {
        var partial = PathOf(alarmId, Partial);
        try
        {
            Write(partial, FileMode.Create, 0, pieces);
            File.Move(partial, PathOf(alarmId, ending), overwrite: true);
        }
        finally
        {
            File.Delete(partial);
        }
    }

    private FileStream? OpenIfThere(string alarmId, string ending)
    {
        try
        {
            return new FileStream(PathOf(alarmId, ending), FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        }
        catch (IOException fault) when (fault is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
    }
}
