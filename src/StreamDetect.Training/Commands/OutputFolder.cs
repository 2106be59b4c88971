using System.Text;
using System.Text.Json;
using StreamDetect.Recordings;
using StreamDetect.Signal;

namespace StreamDetect.Training.Commands;

/// <summary>A folder that is known to take files before hours are spent on filling it.</summary>
internal sealed class OutputFolder
{
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web) { WriteIndented = true };

    private readonly string folder;

    private OutputFolder(string folder) => this.folder = folder;

    public static OutputFolder Prepare(string path)
    {
        if (string.IsNullOrWhiteSpace(path) || File.Exists(path))
        {
            throw new StreamDetectException($"--output needs a folder, and '{path}' is not one.");
        }

        var folder = Directory.CreateDirectory(path).FullName;
        File.Create(Path.Combine(folder, Path.GetRandomFileName()), 1, FileOptions.DeleteOnClose).Dispose();
        return new OutputFolder(folder);
    }

    public void WriteJson<T>(string name, T value) => Write(name, JsonSerializer.Serialize(value, Json) + "\n");

    /// <summary>An older file stays until the new one is whole.</summary>
    public void Write(string name, string text) => OutputFile.Replace(Path.Combine(folder, name), stream => stream.Write(Encoding.UTF8.GetBytes(text)));
}
