namespace StreamDetect.Server.Models;

/// <summary>Notices when a file has changed and come to rest. It polls, which works through links, renames and network mounts alike.</summary>
internal sealed class WatchedFile
{
    private const int PollsAtRest = 2;

    private (string Target, long Length, DateTime WrittenAt) latest;
    private int pollsUnchanged = PollsAtRest;

    /// <summary>Make it before the file is first read, so that no change falls between the two.</summary>
    public WatchedFile(string path) => (Path, latest) = (path, Look(path));

    public string Path { get; }

    public bool IsAtRest => pollsUnchanged >= PollsAtRest;

    /// <summary>True once for each change, when the writing seems to be over.</summary>
    public bool Poll()
    {
        var (now, wasAtRest) = (Look(Path), IsAtRest);
        pollsUnchanged = now == latest ? Math.Min(pollsUnchanged + 1, PollsAtRest) : 0;
        latest = now;
        return IsAtRest && !wasAtRest;
    }

    private static (string, long, DateTime) Look(string path)
    {
        try
        {
            var link = new FileInfo(path);
            var file = link.ResolveLinkTarget(returnFinalTarget: true) as FileInfo ?? link;
            return (file.FullName, file.Length, file.LastWriteTimeUtc);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return ("", 0, default);
        }
    }
}
