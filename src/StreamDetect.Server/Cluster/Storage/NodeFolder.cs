using StreamDetect.Alarms.Journal.Postgres;

namespace StreamDetect.Server.Cluster.Storage;

/// <summary>Shared files on this machine's disk, by their <see cref="FileNames"/>. What it writes is closed to other users.</summary>
internal sealed class NodeFolder(string root)
{
    /// <summary>Small enough not to hold up the probes between two nodes, or a command to the database.</summary>
    public const int PartBytes = 1024 * 1024;

    public string PathOf(string name) => Path.Combine(root, name);

    public bool Has(string name) => File.Exists(PathOf(name));

    public FileToShare ToShare(string name) => new(name, PartsOf(name), File.GetLastWriteTimeUtc(PathOf(name)));

    /// <summary>Null if there is no such file. A part is short only at the file's end.</summary>
    public byte[]? ReadPart(string name, long offset)
    {
        try
        {
            using var file = Open(name);
            var part = new byte[Math.Clamp(file.Length - offset, 0, PartBytes)];
            file.Position = offset;
            file.ReadExactly(part);
            return part;
        }
        catch (IOException fault) when (fault is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
    }

    /// <summary>The file appears whole, and only if it is filled with a result of true.</summary>
    public async Task<bool> ReceiveAsync(string name, Func<Stream, Task<bool>> fill)
    {
        var partial = $"{name}.partial";
        var file = Create(partial, FileMode.Create);
        try
        {
            await using (file)
            {
                if (!await fill(file))
                {
                    return false;
                }

                file.Flush(flushToDisk: true);
            }

            File.Move(PathOf(partial), PathOf(name), overwrite: true);
            return true;
        }
        finally
        {
            File.Delete(PathOf(partial));
        }
    }

    public FileStream Create(string name, FileMode mode)
    {
        var options = new FileStreamOptions { Mode = mode, Access = FileAccess.ReadWrite, Share = FileShare.ReadWrite | FileShare.Delete };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;

            // The mode reaches only the last folder of a path, and a patient's model may be put beside this file.
            Directory.CreateDirectory(PathOf(name.Split('/')[0]), options.UnixCreateMode.Value | UnixFileMode.UserExecute);
        }

        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(name))!);
        return new(PathOf(name), options);
    }

    private FileStream Open(string name) => new(PathOf(name), FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);

    private IEnumerable<ReadOnlyMemory<byte>> PartsOf(string name)
    {
        using var file = Open(name);
        var part = new byte[PartBytes];
        while (file.Read(part) is > 0 and var count)
        {
            yield return part.AsMemory(0, count);
        }
    }
}
