using System.Text.Json;
using System.Text.Json.Serialization;
using StreamDetect.Signal;

namespace StreamDetect.Detection;

/// <summary>An ensemble as model metadata. The card's format version covers it.</summary>
internal static class EnsembleJson
{
    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) },
    };

    public static string Write(RocketEnsemble ensemble) => JsonSerializer.Serialize(ensemble, Options);

    public static RocketEnsemble Read(string json, ModelInput input)
    {
        try
        {
            var ensemble = JsonSerializer.Deserialize<RocketEnsemble>(json, Options);
            var fits = ensemble is not null
                && (ensemble.Channels, ensemble.Length) == (input.CountGraphChannels(), input.WindowSamples)
                && ensemble.Members.All(member => member is { Features.Count: > 0 }
                    && member.Features.Count == member.Coefficients.Count
                    && member.Features.All(feature => RocketTransform.Fits(feature, ensemble.Channels, ensemble.Length)));
            return fits ? ensemble! : throw new StreamDetectException("its MiniROCKET ensemble does not fit the windows that its card describes");
        }
        catch (JsonException fault)
        {
            throw new StreamDetectException($"its MiniROCKET ensemble is damaged at {fault.Path}", fault);
        }
    }
}
