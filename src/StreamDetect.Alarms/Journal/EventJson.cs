using System.Text.Json;
using System.Text.Json.Serialization;

namespace StreamDetect.Alarms.Journal;

/// <summary>An event's stored body, the same in any database.</summary>
internal static class EventJson
{
    // Not source-generated: that reader gives null, and not the initial value, to a field that an older body lacks.
    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        RespectRequiredConstructorParameters = true,
        Converters = { new JsonStringEnumConverter() },
    };

    public static string Write(JournalEntry entry) => JsonSerializer.Serialize(entry, entry.GetType(), Options);

    public static JournalEntry Read<T>(string body)
        where T : JournalEntry => JsonSerializer.Deserialize<T>(body, Options) ?? throw new JsonException("It is empty.");
}
