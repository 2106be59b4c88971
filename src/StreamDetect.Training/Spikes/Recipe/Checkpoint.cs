using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using StreamDetect.CommandLine;
using StreamDetect.Signal;

namespace StreamDetect.Training.Spikes;

/// <summary>The state of every network that one command trains, in a file beside the model. It is rewritten after each epoch.</summary>
internal sealed class Checkpoint
{
    private const int CurrentFormatVersion = 1;

    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) },
    };

    private readonly string path;
    private readonly Contents contents;
    private int begun;

    private Checkpoint(string path, Contents contents) => (this.path, this.contents) = (path, contents);

    public IReadOnlyList<TitledRun> Runs => contents.Runs;

    /// <summary>Takes up the file if there is one, provided that it belongs to the same settings and data.</summary>
    public static Checkpoint Open(string path, SpikeSettings settings, IEnumerable<Patient> patients)
    {
        var described = JsonSerializer.SerializeToElement(settings, Json).EnumerateObject().ToDictionary(setting => setting.Name, setting => setting.Value.GetRawText());
        var fresh = new Contents(CurrentFormatVersion, described, Fingerprint(patients), []);
        if (!Path.Exists(path))
        {
            return new Checkpoint(path, fresh);
        }

        var saved = Read(path);
        if (described.Keys.FirstOrDefault(name => saved.Settings.GetValueOrDefault(name) != described[name]) is { } changed)
        {
            throw Refusal(path, $"was made with {changed} {saved.Settings.GetValueOrDefault(changed, "unset")}, not {described[changed]}");
        }

        return saved.Data == fresh.Data ? new Checkpoint(path, saved) : throw Refusal(path, "was made from other data");
    }

    /// <summary>The slot of the next network. A command must train its networks in the same order every time.</summary>
    public RunSlot Next(string title)
    {
        var index = begun++;
        var saved = contents.Runs.ElementAtOrDefault(index)?.State;
        if (saved is not null)
        {
            Terminal.Note($"{title}: {(saved.Live is null ? "already trained" : $"resuming after {saved.Curve.Count} epochs, any warm-up included")}.");
        }

        return new RunSlot(saved, state =>
        {
            contents.Runs.RemoveRange(index, contents.Runs.Count - index);
            contents.Runs.Add(new TitledRun(title, state));
            Write();
        });
    }

    public void Delete() => File.Delete(path);

    private static Contents Read(string path)
    {
        try
        {
            using var file = File.OpenRead(path);
            using var document = JsonDocument.Parse(file);
            var version = document.Deserialize<Header>(Json)?.FormatVersion ?? throw new JsonException();
            return version == CurrentFormatVersion
                ? document.Deserialize<Contents>(Json)!
                : throw Refusal(path, $"has format version {version}, and this trainer reads {CurrentFormatVersion}");
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException)
        {
            throw Refusal(path, "is damaged");
        }
    }

    private static StreamDetectException Refusal(string path, string reason) => new($"{path}: this checkpoint {reason}. Delete it to start again, or choose another --output.");

    // Of the samples and not of the paths, so that the data may move.
    private static string Fingerprint(IEnumerable<Patient> patients)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (var (index, patient) in patients.Index())
        {
            foreach (var recording in patient.Recordings)
            {
                hash.AppendData(Encoding.UTF8.GetBytes($"{index} {recording.Dataset} [{string.Join(' ', recording.Marks)}] [{string.Join(' ', recording.Unlabelled)}]"));
                Array.ForEach(recording.Channels, channel => hash.AppendData(MemoryMarshal.AsBytes(channel.AsSpan())));
            }
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    // One fixed name, so that a kill in the middle leaves nothing that the next write does not take away.
    private void Write()
    {
        var partial = $"{path}.partial";
        using (var file = new FileStream(partial, FileMode.Create, FileAccess.Write, FileShare.None))
        {
            JsonSerializer.Serialize(file, contents, Json);
            file.Flush(flushToDisk: true);
        }

        File.Move(partial, path, overwrite: true);
    }

    private sealed record Header(int FormatVersion);

    private sealed record Contents(int FormatVersion, Dictionary<string, string> Settings, string Data, List<TitledRun> Runs);
}

internal sealed record TitledRun(string Title, RunState State);
