using System.Text.Json;
using StreamDetect.Signal;

namespace StreamDetect.Server.Clips;

// The names in this file are the clips' stored format. Seconds count from a clip's first sample.

/// <summary>What is known of a clip when its alarm is raised.</summary>
/// <param name="Threshold">The score that the first detection passed.</param>
internal sealed record ClipHead(int Version, string Bed, SignalLayout Layout, DateTimeOffset StartAt, double OnsetSeconds, double RaisedSeconds, double? Threshold = null)
{
    public const int CurrentVersion = 1;

    public ClipHead Checked() => Version == CurrentVersion ? this : throw new InvalidDataException($"its format is version {Version}, not {CurrentVersion}");
}

internal readonly record struct ClipScore(double Seconds, float Score);

/// <param name="EndSeconds">Of the last detection.</param>
/// <param name="ChannelPeaks">Each channel's highest score in any detection.</param>
/// <param name="ChannelsAtAlarm">Each channel's score in the first detection.</param>
internal sealed record ClipEvidence(
    double EndSeconds, IReadOnlyList<ClipScore> Scores, IReadOnlyDictionary<string, float> ChannelPeaks, IReadOnlyDictionary<string, float>? ChannelsAtAlarm = null);

/// <summary>All of a clip but its samples.</summary>
internal sealed record ClipSummary(ClipHead Head, double DurationSeconds, bool Complete, bool Truncated, ClipEvidence Evidence);

internal static class ClipFormat
{
    private static readonly JsonSerializerOptions Options = new(JsonSerializerDefaults.Web)
    {
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public static byte[] ToJson<T>(T value) => JsonSerializer.SerializeToUtf8Bytes(value, Options);

    public static T FromJson<T>(ReadOnlySpan<byte> json)
    {
        try
        {
            return JsonSerializer.Deserialize<T>(json, Options) ?? throw new JsonException();
        }
        catch (JsonException fault)
        {
            throw new InvalidDataException("its description is damaged, or of another version", fault);
        }
    }
}
