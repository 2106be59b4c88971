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
        Converters = { new WholeNumber(), new Choice<ModelTask>(), new Choice<ChannelMode>(), new Choice<InputScaling>() },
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

    /// <summary>Python and spreadsheets write 4.0 for 4.</summary>
    private sealed class WholeNumber : JsonConverter<int>
    {
        public override int Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType == JsonTokenType.Number && reader.GetDouble() is var value && value == (int)value ? (int)value : throw new JsonException("it must be a whole number");

        public override void Write(Utf8JsonWriter writer, int value, JsonSerializerOptions options) => writer.WriteNumberValue(value);
    }

    /// <summary>Unlike the built-in converter, it lists the names when it meets another.</summary>
    private sealed class Choice<T> : JsonConverter<T>
        where T : struct, Enum
    {
        private static readonly Dictionary<string, T> Named = Enum.GetValues<T>().ToDictionary(NameOf, StringComparer.OrdinalIgnoreCase);

        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType == JsonTokenType.String && Named.TryGetValue(reader.GetString()!.Trim(), out var value)
                ? value
                : throw new JsonException($"it must be one of {string.Join(", ", Named.Keys)}");

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) => writer.WriteStringValue(NameOf(value));

        private static string NameOf(T value) => JsonNamingPolicy.CamelCase.ConvertName(value.ToString());
    }

    [JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Skip)]
    private sealed record Versioned(int? FormatVersion);
}
