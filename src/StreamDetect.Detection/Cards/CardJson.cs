using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using StreamDetect.Signal;

namespace StreamDetect.Detection;

internal static class CardJson
{
    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        PropertyNameCaseInsensitive = true,
        WriteIndented = true,
        AllowTrailingCommas = true,
        ReadCommentHandling = JsonCommentHandling.Skip,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        RespectNullableAnnotations = true,
        AllowDuplicateProperties = false,

        // A misspelt key would otherwise leave its setting at the default, in silence.
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase, allowIntegerValues: false) },
    };

    public static string Write(ModelCard card) => JsonSerializer.Serialize(card, Options);

    public static ModelCard Read(string json)
    {
        json = json.TrimStart('\ufeff');
        try
        {
            // The version comes first: a later format would fail below on some key, and hide the real cause.
            var version = JsonSerializer.Deserialize<Versioned>(json, Options)?.FormatVersion;
            if (version != ModelCard.CurrentFormatVersion)
            {
                throw new StreamDetectException(
                    $"the card's formatVersion is {(object?)version ?? "missing"}, and this release reads version {ModelCard.CurrentFormatVersion}");
            }

            var card = JsonSerializer.Deserialize<ModelCard>(json, Options)!;
            var faults = CardFaults.Of(card).ToArray();
            return faults.Length == 0 ? card : throw new StreamDetectException($"the card is not valid: {string.Join("; ", faults)}");
        }
        catch (JsonException fault)
        {
            throw new StreamDetectException($"the card is not valid at {fault.Path}: {fault.Message}", fault);
        }
    }

    [JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Skip)]
    private sealed record Versioned(int? FormatVersion);
}
