using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using StreamDetect.Recordings.Text;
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
        Converters = { new WholeNumber(), new Number(), new OneOrMore<double>(), new OneOrMore<string>(), new Choice<ModelTask>(), new Choice<ChannelMode>(), new Choice<InputScaling>() },
    };

    public static string Write(ModelCard card) => JsonSerializer.Serialize(card, Options);

    public static ModelCard Read(string json)
    {
        json = json.TrimStart('\ufeff');
        RequireJson(json);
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
            throw new StreamDetectException($"the card is not valid at {fault.Path}: {TypedJson.Reason(fault)}", fault);
        }
    }

    private static void RequireJson(string json)
    {
        try
        {
            JsonDocument.Parse(json, new JsonDocumentOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip }).Dispose();
        }
        catch (JsonException fault)
        {
            throw new StreamDetectException($"the card is not valid JSON at {TypedJson.Explain(json, fault)}", fault);
        }
    }

    private static double ReadNumber(ref Utf8JsonReader reader)
    {
        if (reader.TokenType == JsonTokenType.Number)
        {
            return reader.GetDouble();
        }

        var text = reader.TokenType == JsonTokenType.String ? reader.GetString()! : "";
        var number = TypedJson.Number(text, out var asThousands) ?? throw new JsonException("it must be a number. For a default, leave the key out");
        return asThousands is null ? number : throw new JsonException(string.Create(CultureInfo.InvariantCulture, $"'{text}' can be read two ways: write {asThousands} or {number}"));
    }

    private sealed class Number : JsonConverter<double>
    {
        public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) => ReadNumber(ref reader);

        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options) => writer.WriteNumberValue(value);
    }

    /// <summary>A lone value is a list of one, and an empty string a list of none.</summary>
    private sealed class OneOrMore<T> : JsonConverter<IReadOnlyList<T>>
    {
        public override IReadOnlyList<T> Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            var text = reader.TokenType == JsonTokenType.String ? reader.GetString()!.Trim() : null;
            try
            {
                return reader.TokenType == JsonTokenType.StartArray ? JsonSerializer.Deserialize<T[]>(ref reader, options)!
                    : text is "" ? []
                    : typeof(T) == typeof(double) && text.AsSpan().ContainsAny(',', ';') ? throw new JsonException($"'{text}' may be one number or several: write a list, such as [50, 60]")
                    : [JsonSerializer.Deserialize<T>(ref reader, options)!];
            }
            catch (JsonException fault)
            {
                // The inner read's path starts at the list.
                throw new JsonException(TypedJson.Reason(fault), fault);
            }
        }

        public override void Write(Utf8JsonWriter writer, IReadOnlyList<T> value, JsonSerializerOptions options) => JsonSerializer.Serialize(writer, value.ToArray(), options);
    }

    /// <summary>Python and spreadsheets write 4.0 for 4.</summary>
    private sealed class WholeNumber : JsonConverter<int>
    {
        public override int Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            ReadNumber(ref reader) is var value && value == (int)value ? (int)value : throw new JsonException("it must be a whole number");

        public override void Write(Utf8JsonWriter writer, int value, JsonSerializerOptions options) => writer.WriteNumberValue(value);
    }

    /// <summary>Unlike the built-in converter, it lists the names when it meets another.</summary>
    private sealed class Choice<T> : JsonConverter<T>
        where T : struct, Enum
    {
        private static readonly Dictionary<string, T> Named = Enum.GetValues<T>().ToDictionary(NameOf, StringComparer.OrdinalIgnoreCase);

        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType == JsonTokenType.String && Named.TryGetValue(string.Concat(reader.GetString()!.Where(char.IsLetterOrDigit)), out var value)
                ? value
                : throw new JsonException($"it must be one of {string.Join(", ", Named.Keys)}");

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) => writer.WriteStringValue(NameOf(value));

        private static string NameOf(T value) => JsonNamingPolicy.CamelCase.ConvertName(value.ToString());
    }

    [JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Skip)]
    private sealed record Versioned(int? FormatVersion);
}
