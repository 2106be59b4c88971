namespace StreamDetect.Server.Display;

/// <summary>What each channel scored in one seizure's detections.</summary>
public sealed class ChannelScores
{
    private readonly Dictionary<string, float> peaks = [];
    private Dictionary<string, float>? first;

    public IReadOnlyDictionary<string, float> Peaks => peaks;

    /// <summary>In the window that raised the alarm. A seizure that spreads takes every peak to 1, so only these show where it began.</summary>
    public IReadOnlyDictionary<string, float> AtAlarm => first ?? peaks;

    public void Add(IReadOnlyList<string> channels, ReadOnlySpan<float> scores)
    {
        for (var channel = 0; channel < scores.Length; channel++)
        {
            if (float.IsFinite(scores[channel]))
            {
                peaks[channels[channel]] = Math.Max(scores[channel], peaks.GetValueOrDefault(channels[channel]));
            }
        }

        first ??= peaks.Count > 0 ? new(peaks) : null;
    }
}
