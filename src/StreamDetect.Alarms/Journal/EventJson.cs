using System.Text.Json.Serialization;

namespace StreamDetect.Alarms.Journal;

/// <summary>An event's stored body, the same in any database.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    RespectRequiredConstructorParameters = true,
    UseStringEnumConverter = true)]
[JsonSerializable(typeof(AlarmUpdate))]
[JsonSerializable(typeof(WardAction))]
internal sealed partial class EventJson : JsonSerializerContext;
