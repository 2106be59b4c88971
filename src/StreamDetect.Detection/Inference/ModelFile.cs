using System.Security.Cryptography;
using Google.Protobuf;
using Onnx;
using StreamDetect.Recordings;
using StreamDetect.Signal;

namespace StreamDetect.Detection;

/// <summary>A model on disk: one ONNX file, with the card in its metadata.</summary>
public sealed class ModelFile
{
    /// <summary>The metadata of a file that makes synthetic EEG, and so is no detector.</summary>
    public const string GeneratorKey = "streamdetect.generator";

    private const string CardKey = "streamdetect.card";
    private const string EnsembleKey = "streamdetect.minirocket";

    private ModelFile(byte[] bytes, ModelCard card, RocketEnsemble? ensemble) => (Bytes, Card, Ensemble) = (bytes, card, ensemble);

    internal byte[] Bytes { get; }

    internal ModelCard Card { get; }

    /// <summary>The graph's MiniROCKET ensemble in the form that the vector kernel runs, if the graph is one.</summary>
    internal RocketEnsemble? Ensemble { get; }

    internal string Sha256 => Convert.ToHexStringLower(SHA256.HashData(Bytes));

    public static ModelCard ReadCard(string path) => Read(path).Card;

    /// <summary>With or without a card.</summary>
    public static ModelProto ReadGraph(string path) => Read(path, (_, model) => model);

    /// <summary>Writes beside the target and renames, so that a reader never meets half a model.</summary>
    public static void Write(ModelProto model, ModelCard card, string path, RocketEnsemble? ensemble = null)
    {
        var json = card.ToJson();

        // Refuses a card that could not be read back.
        ModelCard.FromJson(json);
        model = model.Clone();
        SetMetadata(model, CardKey, json);
        if (ensemble is not null)
        {
            SetMetadata(model, EnsembleKey, EnsembleJson.Write(ensemble));
        }

        OutputFile.Replace(path, stream => model.WriteTo(stream));
    }

    internal static ModelFile Read(string path) => Read(path, (bytes, model) =>
    {
        var card = ModelCard.FromJson(
            FindMetadata(model, CardKey) ?? throw new StreamDetectException($"the model has no card (metadata key {CardKey}). `streamdetect-train card` adds one"));
        return new ModelFile(bytes, card, FindMetadata(model, EnsembleKey) is { } ensemble ? EnsembleJson.Read(ensemble, card.Input) : null);
    });

    private static T Read<T>(string path, Func<byte[], ModelProto, T> take)
    {
        if (!File.Exists(path))
        {
            throw new StreamDetectException($"{path}: there is no such model file");
        }

        var bytes = File.ReadAllBytes(path);
        try
        {
            var model = ModelProto.Parser.ParseFrom(bytes);
            if (FindMetadata(model, GeneratorKey) is not null)
            {
                throw new StreamDetectException("it is a generator of synthetic spikes, not a detector");
            }

            return model.Graph is null ? throw new StreamDetectException("it is not an ONNX model: it has no graph") : take(bytes, model);
        }
        catch (InvalidProtocolBufferException fault)
        {
            throw new StreamDetectException($"{path}: it is not an ONNX model, or it is cut short", fault);
        }
        catch (StreamDetectException fault)
        {
            throw new StreamDetectException($"{path}: {fault.Message}", fault);
        }
    }

    private static string? FindMetadata(ModelProto model, string key) => model.MetadataProps.FirstOrDefault(entry => entry.Key == key)?.Value;

    private static void SetMetadata(ModelProto model, string key, string value)
    {
        var others = model.MetadataProps.Where(entry => entry.Key != key).ToArray();
        model.MetadataProps.Clear();
        model.MetadataProps.AddRange([.. others, new StringStringEntryProto { Key = key, Value = value }]);
    }
}
