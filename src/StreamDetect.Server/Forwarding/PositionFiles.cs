using System.Text.Json;
using StreamDetect.Recordings;

namespace StreamDetect.Server.Forwarding;

/// <summary>A file for each target, so that damage to one costs no other its place.</summary>
internal sealed class PositionFiles(string dataDirectory) : IPositionStore
{
    private const int Format = 1;

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        AllowTrailingCommas = true,
        ReadCommentHandling = JsonCommentHandling.Skip,
    };

    private string Folder => Path.Combine(dataDirectory, "forward");

    public static byte[] ToJson(ForwardPosition position) => JsonSerializer.SerializeToUtf8Bytes(new Stored(Format, position), Json);

    /// <param name="name">For the message of an <see cref="InvalidDataException"/>.</param>
    public static ForwardPosition Parse(byte[] content, string name)
    {
        try
        {
            using var text = new StreamReader(new MemoryStream(content));
            return JsonSerializer.Deserialize<Stored>(text.ReadToEnd(), Json) is { Format: Format, Position: { Sequence: >= 0 } position }
                ? position
                : throw new InvalidDataException($"{name} is not a position of format {Format}");
        }
        catch (JsonException fault)
        {
            throw new InvalidDataException($"{name} is damaged", fault);
        }
    }

    /// <summary>Each target's position, unless it is damaged.</summary>
    public List<(string Name, ForwardPosition Position)> ReadSound()
    {
        List<(string, ForwardPosition)> sound = [];
        foreach (var path in Directory.Exists(Folder) ? Directory.GetFiles(Folder, "*.json") : [])
        {
            try
            {
                sound.Add((Path.GetFileNameWithoutExtension(path), Parse(File.ReadAllBytes(path), path)));
            }
            catch (InvalidDataException)
            {
                // Its target starts from the active alarms.
            }
        }

        return sound;
    }

    public Task<ForwardPosition?> ReadAsync(string name, CancellationToken stop) => Task.Run(() => Read(PathOf(name)), stop);

    public Task WriteAsync(string name, ForwardPosition position, CancellationToken stop) => Task.Run(
        () => OutputFile.Replace(PathOf(name), file =>
        {
            file.Write(ToJson(position));
            ((FileStream)file).Flush(flushToDisk: true);
        }),
        stop);

    private static ForwardPosition? Read(string path)
    {
        try
        {
            return Parse(File.ReadAllBytes(path), path);
        }
        catch (IOException fault) when (fault is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
    }

    private string PathOf(string name) => Path.Combine(Folder, $"{name}.json");

    private sealed record Stored(int Format, ForwardPosition Position);
}
