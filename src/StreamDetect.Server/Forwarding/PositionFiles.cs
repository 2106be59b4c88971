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

    public Task<ForwardPosition?> ReadAsync(string name, CancellationToken stop) => Task.Run(() => Read(PathOf(name)), stop);

    public Task WriteAsync(string name, ForwardPosition position, CancellationToken stop) => Task.Run(
        () => OutputFile.Replace(PathOf(name), file =>
        {
            JsonSerializer.Serialize(file, new Stored(Format, position), Json);
            ((FileStream)file).Flush(flushToDisk: true);
        }),
        stop);

    private static ForwardPosition? Read(string path)
    {
        try
        {
            return JsonSerializer.Deserialize<Stored>(File.ReadAllText(path), Json) is { Format: Format, Position: { Sequence: >= 0 } position }
                ? position
                : throw new InvalidDataException($"{path} is not a position of format {Format}");
        }
        catch (JsonException fault)
        {
            throw new InvalidDataException($"{path} is damaged", fault);
        }
        catch (IOException fault) when (fault is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
    }

    private string PathOf(string name) => Path.Combine(dataDirectory, "forward", $"{name}.json");

    private sealed record Stored(int Format, ForwardPosition Position);
}
