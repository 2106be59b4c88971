using StreamDetect.Detection;
using StreamDetect.Server.Display;

namespace StreamDetect.Cli.Reports;

internal readonly record struct Stretch(TimeSpan From, TimeSpan Until)
{
    public TimeSpan Length => Until - From;
}

/// <summary>Shares the room in a report among the EEG of its seizures.</summary>
internal static class ExcerptPlan
{
    private const int ShortestSeconds = 30;
    private const int LongestSeconds = 1800;

    /// <summary>From a whole second, so that pages of EEG start on one.</summary>
    public static Stretch Around(SeizureEpisode seizure, TimeSpan recordingEnd) => new(
        TimeSpan.FromSeconds(Math.Max(0, Math.Floor((seizure.Start - ReviewSpan.Lead).TotalSeconds))),
        seizure.End + ReviewSpan.Tail < recordingEnd ? seizure.End + ReviewSpan.Tail : recordingEnd);

    /// <summary>The longest are cut first, around their onset. When even short ones do not fit, those with the lowest scores get null.</summary>
    public static Stretch?[] Fit(IReadOnlyList<SeizureEpisode> seizures, TimeSpan recordingEnd, double roomSeconds)
    {
        var shown = seizures.OrderByDescending(seizure => seizure.Score).Take((int)(roomSeconds / ShortestSeconds)).ToHashSet();
        double[] lengths = [.. shown.Select(seizure => Around(seizure, recordingEnd).Length.TotalSeconds)];
        var longest = LongestSeconds;
        while (longest > ShortestSeconds && lengths.Sum(length => Math.Min(length, longest)) > roomSeconds)
        {
            longest--;
        }

        return [.. seizures.Select(seizure => shown.Contains(seizure) ? Cut(seizure, Around(seizure, recordingEnd), TimeSpan.FromSeconds(longest)) : (Stretch?)null)];
    }

    private static Stretch Cut(SeizureEpisode seizure, Stretch whole, TimeSpan longest)
    {
        if (whole.Length <= longest)
        {
            return whole;
        }

        var from = TimeSpan.FromTicks(Math.Clamp((seizure.Start - (longest / 3)).Ticks, whole.From.Ticks, (whole.Until - longest).Ticks));
        return new(from, from + longest);
    }
}
