using System.Security.Cryptography;
using StreamDetect.Recordings;
using StreamDetect.Server.Settings;
using StreamDetect.Signal;

namespace StreamDetect.Server.Models;

/// <summary>The uploaded models, each named by its hash, so that an old alarm's model can still be found.</summary>
internal sealed class ModelShelf(string folder)
{
    public static ModelShelf OfWard(DaemonSettings settings) => new(Path.Combine(settings.FilesDirectory, "models"));

    public static string HashOf(ReadOnlySpan<byte> file) => Convert.ToHexStringLower(SHA256.HashData(file));

    /// <summary>Stores a file and tries it. If that throws, a file that was not there before is gone again.</summary>
    public T Keep<T>(ReadOnlyMemory<byte> file, Func<string, T> tryOut)
    {
        var path = PathOf(HashOf(file.Span));
        var isNew = !File.Exists(path);
        OutputFile.Replace(path, stream =>
        {
            // The journal is about to name the file, so it must outlast a power cut too.
            stream.Write(file.Span);
            (stream as FileStream)?.Flush(flushToDisk: true);
        });
        try
        {
            return tryOut(path);
        }
        catch (StreamDetectException fault)
        {
            if (isNew)
            {
                File.Delete(path);
            }

            throw new StreamDetectException(fault.Message.Replace(path, "the file", StringComparison.Ordinal), fault);
        }
    }

    /// <summary>The hashes of the files that are there.</summary>
    public List<string> List() => Directory.Exists(folder)
        ? [.. Directory.GetFiles(folder, "*.onnx").Select(path => Path.GetFileNameWithoutExtension(path)).Where(name => name.Length == 2 * SHA256.HashSizeInBytes && name.All(char.IsAsciiHexDigitLower))]
        : [];

    public string PathOf(string sha256) => Path.Combine(folder, $"{sha256}.onnx");
}
