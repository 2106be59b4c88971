namespace StreamDetect.Training.Intracranial;

/// <param name="Class">The clip's label.</param>
/// <param name="Seizure">p(early) + p(later).</param>
/// <param name="Early">p(early).</param>
internal readonly record struct ClipScore(ClipClass Class, float Seizure, float Early);

/// <summary>One of the two questions that the paper asks of a clip.</summary>
internal sealed record ClipTask(Func<ClipScore, bool> IsPositive, Func<ClipScore, float> ScoreOf)
{
    public static ClipTask Seizure { get; } = new(clip => clip.Class != ClipClass.Interictal, clip => clip.Seizure);

    public static ClipTask Early { get; } = new(clip => clip.Class == ClipClass.Early, clip => clip.Early);

    /// <summary>The threshold of greatest sensitivity + specificity, midway between two scores. 0.5 if a side is empty, or none beats chance.</summary>
    public double ChooseThreshold(IReadOnlyCollection<ClipScore> clips)
    {
        var positives = clips.Count(IsPositive);
        var levels = clips.GroupBy(ScoreOf).OrderByDescending(level => level.Key).ToArray();
        var (threshold, best, merit) = (0.5, 0L, 0L);
        foreach (var (above, below) in levels.Zip(levels.Skip(1)))
        {
            merit += above.Sum(clip => IsPositive(clip) ? clips.Count - positives : (long)-positives);
            if (merit > best)
            {
                (threshold, best) = (((double)above.Key + below.Key) / 2, merit);
            }
        }

        return threshold;
    }

    public IEnumerable<JudgedClip> Judge(IEnumerable<ClipScore> clips, double threshold) => clips.Select(clip => new JudgedClip(IsPositive(clip), ScoreOf(clip), ScoreOf(clip) > threshold));
}

internal readonly record struct JudgedClip(bool IsPositive, float Score, bool IsCalled);
