namespace StreamDetect.Recordings;

public static class OutputFile
{
    /// <summary>As <see cref="Replace"/>, but writes through a link or to a device.</summary>
    public static void Write(string path, Action<Stream> write)
    {
        var target = new FileInfo(path);
        if (target.LinkTarget is not null || target.DirectoryName == "/dev")
        {
            // A rename would replace the link or the device itself.
            using var direct = new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.ReadWrite);
            write(direct);
            return;
        }

        Replace(path, write);
    }

    /// <summary>Writes beside the path and then renames, so that a failure leaves no half file and spoils no old one.</summary>
    public static void Replace(string path, Action<Stream> write)
    {
        var folder = new FileInfo(path).DirectoryName!;
        var partial = Path.Combine(folder, $".{Path.GetRandomFileName()}.partial");
        try
        {
            Directory.CreateDirectory(folder);
            using (var stream = File.Create(partial))
            {
                write(stream);
            }

            File.Move(partial, path, overwrite: true);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new Signal.StreamDetectException($"cannot write {path}: {fault.Message.Replace(partial, path)}", fault);
        }
        finally
        {
            if (File.Exists(partial))
            {
                File.Delete(partial);
            }
        }
    }
}
