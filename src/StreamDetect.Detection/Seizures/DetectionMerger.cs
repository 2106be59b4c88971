namespace StreamDetect.Detection;

/// <summary>Detections that belong to one alarm. Its score and channels are those of the strongest.</summary>
public sealed record SeizureEpisode(TimeSpan Start, TimeSpan End, TimeSpan RaisedAt, float Score, IReadOnlyList<string> Channels);

public static class DetectionMerger
{
    /// <summary>A detection that starts less than this after an episode's end continues it.</summary>
    public static readonly TimeSpan MergeGap = TimeSpan.FromSeconds(90);

    /// <summary>Folds a detection into the last episode, or opens a new one at once. Call in order of time.</summary>
    public static (SeizureEpisode Episode, bool IsNew) Step(SeizureEpisode? last, SeizureDetection detection)
    {
        if (last is null || detection.Start - last.End >= MergeGap)
        {
            return (new SeizureEpisode(detection.Start, detection.End, detection.DecidedAt, detection.Score, detection.Channels), true);
        }

        var longer = last with { End = detection.End > last.End ? detection.End : last.End };
        return (detection.Score > last.Score ? longer with { Score = detection.Score, Channels = detection.Channels } : longer, false);
    }

    public static IReadOnlyList<SeizureEpisode> Merge(IEnumerable<SeizureDetection> detections)
    {
        var episodes = new List<SeizureEpisode>();
        foreach (var detection in detections)
        {
            var (episode, isNew) = Step(episodes.LastOrDefault(), detection);
            if (isNew)
            {
                episodes.Add(episode);
            }
            else
            {
                episodes[^1] = episode;
            }
        }

        return episodes;
    }
}
