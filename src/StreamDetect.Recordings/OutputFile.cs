namespace StreamDetect.Recordings;

internal static class OutputFile
{
    /// <summary>Writes beside the path and then renames, so that a failure leaves no half file and spoils no old one.</summary>
    public static void Write(string path, Action<Stream> write)
    {
        var target = new FileInfo(path);
        if (target.LinkTarget is not null || target.FullName.StartsWith("/dev/", StringComparison.Ordinal))
        {
            // A rename would replace the link or the device itself.
            using var direct = new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.ReadWrite);
            write(direct);
            return;
        }

        var folder = Directory.CreateDirectory(target.DirectoryName!);
        var partial = Path.Combine(folder.FullName, $".{Path.GetRandomFileName()}.partial");
        try
        {
            using (var stream = File.Create(partial))
            {
                write(stream);
            }

            File.Move(partial, path, overwrite: true);
        }
        catch (UnauthorizedAccessException fault)
        {
            throw new Signal.StreamDetectException($"{path}: no permission to write there.", fault);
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
