namespace StreamDetect.Recordings.Reading;

/// <summary>What became of a file between its opening and the end of a reading.</summary>
/// <param name="stream">The stream that was asked for, to open it again.</param>
internal sealed class FileWatch(string path, long length, string? stream)
{
    public string? Stream => stream;

    public string? Warning { get; private set; }

    /// <summary>Where the samples ran out, if the file shrank.</summary>
    public TimeSpan? EndedAt { get; private set; }

    public void End(TimeSpan? early)
    {
        if (early is { } end)
        {
            (EndedAt, Warning) = (end, $"the file became shorter while it was read. Read its first {end.TotalSeconds:0.###} s.");
        }
        else if (new FileInfo(RealPath.Of(path)) is { Exists: true } now && now.Length > length)
        {
            Warning ??= "the file grew while it was read. Read what it held when it was opened.";
        }
    }
}
