using StreamDetect.Detection;
using StreamDetect.Server.Display;

namespace StreamDetect.Cli.Reports;

/// <summary>Passes one model's results on, and keeps what a report shows of them: no scores but those near a detection.</summary>
/// <param name="trends">Null for a model that the trends do not show.</param>
internal sealed class ModelEvidence(DetectionModel model, IDetectionListener next, TrendRecorder? trends) : IDetectionListener
{
    private readonly TimeSpan window = TimeSpan.FromSeconds(model.Card.Input.WindowSeconds);
    private readonly Queue<(TimeSpan End, float Score)> recent = [];
    private readonly List<(TimeSpan End, float Score)> kept = [];
    private readonly List<(SeizureEpisode Episode, ChannelScores Channels)> episodes = [];
    private TimeSpan scoredUntil;

    public DetectionModel Model => model;

    /// <summary>The pipeline's.</summary>
    public IReadOnlyList<string> Channels { get; set; } = [];

    /// <summary>The time that lay in a window which got a score.</summary>
    public TimeSpan Analysed { get; private set; }

    private SeizureEpisode? Latest => episodes.Count > 0 ? episodes[^1].Episode : null;

    public void OnWindow(in WindowScore score)
    {
        next.OnWindow(score);
        trends?.Scored(model.Card, score);
        if (float.IsNaN(score.Score))
        {
            return;
        }

        Analysed += score.End - scoredUntil < window ? score.End - scoredUntil : window;
        scoredUntil = score.End;
        Remember(score);
        if (score.End == Latest?.End)
        {
            episodes[^1].Channels.Add(Channels, score.ChannelScores.Span);
        }
    }

    public void OnDetection(SeizureDetection detection)
    {
        next.OnDetection(detection);
        var (episode, isNew) = DetectionMerger.Step(Latest, detection);
        if (isNew)
        {
            episodes.Add((episode, new()));
        }
        else
        {
            episodes[^1] = (episode, episodes[^1].Channels);
        }

        kept.AddRange(recent);
        recent.Clear();
    }

    public void OnSpike(Spike spike)
    {
        next.OnSpike(spike);
        trends?.Found(spike);
    }

    public IEnumerable<(TimeSpan End, float Score)> ScoresIn(Stretch stretch) => kept.Where(score => score.End > stretch.From && score.End <= stretch.Until);

    /// <summary>What each channel scored in a seizure. Null unless this model gave the seizure its score.</summary>
    public ChannelScores? ChannelsIn(SeizureEpisode seizure) =>
        episodes.Find(own => own.Episode.Start >= seizure.Start && own.Episode.End <= seizure.End && own.Episode.Score == seizure.Score).Channels;

    private void Remember(in WindowScore score)
    {
        if (score.End <= Latest?.End + ReviewSpan.Tail)
        {
            kept.Add((score.End, score.Score));
            return;
        }

        // Enough for the lead of a new seizure, or for the pause in one that resumes.
        recent.Enqueue((score.End, score.Score));
        while (score.End - recent.Peek().End > ReviewSpan.Lead + window)
        {
            recent.Dequeue();
        }
    }
}
