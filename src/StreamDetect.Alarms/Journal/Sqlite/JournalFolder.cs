using System.Globalization;
using StreamDetect.Signal;

namespace StreamDetect.Alarms.Journal.Sqlite;

/// <summary>The journal's files. It never opens the database itself: closing it would drop SQLite's locks.</summary>
internal sealed class JournalFolder(string folder) : IDisposable
{
    private const int WouldBlock = 11;

    private FileStream? ownership;

    public string Path { get; } = JournalFile.In(folder).Path;

    /// <summary>Where a journal is built, so that the real name never holds half of one.</summary>
    public string DraftPath => $"{Path}.new";

    public string LockPath => Beside("journal.lock");

    public bool HasJournal => File.Exists(Path);

    public bool HasLog => File.Exists($"{Path}-wal");

    /// <summary>Tells a deleted journal from a first start.</summary>
    public bool HadJournal => HasLog || File.Exists(Beside("journal.started"));

    /// <summary>Changes when someone writes to the file.</summary>
    public (long, DateTime) Stamp => new FileInfo(Path) is { Exists: true } file ? (file.Length, file.LastWriteTimeUtc) : default;

    public static InvalidDataException Removed() => new("The file has been removed.");

    /// <summary>Keeps other daemons out.</summary>
    public void Own()
    {
        if (ownership is not null && File.Exists(ownership.Name))
        {
            return;
        }

        Dispose();
        try
        {
            Directory.CreateDirectory(folder);
            ownership = new FileStream(LockPath, FileMode.OpenOrCreate, FileAccess.Read, FileShare.None);
        }
        catch (IOException fault) when (fault.HResult == WouldBlock)
        {
            throw new StreamDetectException($"The journal {Path} is in use by another process. One daemon at a time can have it.", fault);
        }
    }

    public void MarkStarted() => File.WriteAllBytes(Beside("journal.started"), []);

    /// <summary>Puts the draft in the journal's place. Returns the name that the old file was given, if there was one.</summary>
    public string? AdoptDraft(DateTimeOffset now)
    {
        var stem = Beside(string.Create(CultureInfo.InvariantCulture, $"journal-damaged-{now.UtcDateTime:yyyyMMdd'T'HHmmss'Z'}"));
        var aside = Enumerable.Range(1, int.MaxValue).Select(count => count == 1 ? $"{stem}.db" : $"{stem}-{count}.db")
            .First(name => !System.IO.Path.Exists(name) && !System.IO.Path.Exists($"{name}-wal"));
        if (HasLog)
        {
            File.Move($"{Path}-wal", $"{aside}-wal");
        }

        File.Delete($"{Path}-shm");
        if (HasJournal)
        {
            File.Replace(DraftPath, Path, aside);
            return aside;
        }

        File.Move(DraftPath, Path);
        return null;
    }

    public void Dispose()
    {
        ownership?.Dispose();
        ownership = null;
    }

    private string Beside(string name) => System.IO.Path.Combine(System.IO.Path.GetDirectoryName(Path)!, name);
}
