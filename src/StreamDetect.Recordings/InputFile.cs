using Microsoft.Win32.SafeHandles;
using StreamDetect.Signal;

namespace StreamDetect.Recordings;

internal static class InputFile
{
    /// <summary>Opens a file that its recorder may still be writing.</summary>
    public static SafeFileHandle Open(string path)
    {
        if (!File.Exists(path))
        {
            throw new StreamDetectException(Directory.Exists(path) ? $"{path}: this is a folder, not a file." : $"{path}: no such file.");
        }

        var file = File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete);
        try
        {
            _ = RandomAccess.GetLength(file);
            return file;
        }
        catch (NotSupportedException fault)
        {
            file.Dispose();
            throw new StreamDetectException($"{path}: this is a pipe or a device. Save it to a file first.", fault);
        }
    }

    public static long LengthOf(string path)
    {
        using var file = Open(path);
        return RandomAccess.GetLength(file);
    }

    public static StreamDetectException Changed(string path) => new($"{path}: the file became shorter, or was replaced, while it was read.", new EndOfStreamException());

    public static bool IsChange(StreamDetectException fault) => fault.InnerException is EndOfStreamException;

    public static void ReadExactly(this SafeFileHandle file, Span<byte> bytes, long offset, string path)
    {
        while (!bytes.IsEmpty)
        {
            var count = RandomAccess.Read(file, bytes, offset);
            if (count == 0)
            {
                throw Changed(path);
            }

            bytes = bytes[count..];
            offset += count;
        }
    }
}
