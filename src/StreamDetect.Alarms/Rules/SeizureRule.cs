using StreamDetect.Detection;

namespace StreamDetect.Alarms.Rules;

/// <summary>Raises a seizure alarm at the first detection, and ends it only on signal that was analysed and found quiet.</summary>
internal sealed class SeizureRule(AlarmBook book, BurdenRule burden)
{
    // A detection comes with every window of a seizure. Stations and the journal need far fewer.
    private const double UpdateEverySeconds = 30;

    private readonly Dictionary<string, Ongoing> ongoing = [];

    public void CarryOn(Alarm alarm) => ongoing[alarm.Bed] = new Ongoing(alarm.Id, alarm.Seizure!);

    /// <summary>The evidence since the last update goes on record first.</summary>
    public void Release(string bed, Moment now)
    {
        if (ongoing.Remove(bed, out var seizure) && book[seizure.AlarmId] is var alarm && alarm.Seizure != seizure.Evidence)
        {
            book.Update(alarm with { Seizure = seizure.Evidence }, now);
        }
    }

    public string Detected(string bed, SeizureDetection detection, DateTimeOffset onsetAt, string modelSha256, Moment now)
    {
        var seizure = ongoing.GetValueOrDefault(bed);
        var (episode, isNew) = DetectionMerger.Step(seizure?.Episode, detection);
        var addedSeconds = burden.Count(bed, detection, now).TotalSeconds;
        if (seizure is not null && !isNew)
        {
            seizure.Evidence = seizure.Evidence with
            {
                EndSeconds = episode.End.TotalSeconds,
                DetectedSeconds = seizure.Evidence.DetectedSeconds + addedSeconds,
                Score = episode.Score,
                Channels = episode.Channels,
            };
            var alarm = book[seizure.AlarmId];
            if (seizure.Evidence.EndSeconds - alarm.Seizure!.EndSeconds >= UpdateEverySeconds)
            {
                book.Update(alarm with { Seizure = seizure.Evidence }, now);
            }
        }
        else
        {
            End(bed, now);
            var evidence = new SeizureEvidence(
                onsetAt, episode.Start.TotalSeconds, episode.End.TotalSeconds, detection.DecidedAt.TotalSeconds, episode.Score, episode.Channels, modelSha256)
            {
                DetectedSeconds = addedSeconds,
            };
            seizure = ongoing[bed] = new Ongoing(book.Raise(bed, AlarmKind.Seizure, "Seizure detected.", now, evidence), evidence);
        }

        seizure.Episode = episode;
        seizure.Quiet = TimeSpan.Zero;
        seizure.Hindsight = TimeSpan.FromTicks(Math.Max(seizure.Hindsight.Ticks, (detection.DecidedAt - detection.Start).Ticks));
        burden.Judge(bed, seizure.AlarmId, now);
        return seizure.AlarmId;
    }

    public void Analysed(string bed, TimeSpan signal, Moment now)
    {
        if (ongoing.TryGetValue(bed, out var seizure))
        {
            seizure.Quiet += signal;
            if (seizure.Quiet > DetectionMerger.MergeGap + seizure.Hindsight)
            {
                End(bed, now);
            }
        }

        burden.Analysed(bed, signal, inSeizure: ongoing.ContainsKey(bed), now);
    }

    /// <summary>Sample time starts again, so nothing merges: the next detection must sound, even if the last was acknowledged.</summary>
    public void StreamStarted(string bed) => ongoing.GetValueOrDefault(bed)?.Episode = null;

    public void End(string bed, Moment now)
    {
        if (ongoing.Remove(bed, out var seizure))
        {
            book.End(book[seizure.AlarmId] with { Seizure = seizure.Evidence }, now);
            burden.SeizureEnded(bed, now);
        }
    }

    private sealed class Ongoing(string alarmId, SeizureEvidence evidence)
    {
        public string AlarmId => alarmId;

        public SeizureEvidence Evidence { get; set; } = evidence;

        public SeizureEpisode? Episode { get; set; }

        public TimeSpan Quiet { get; set; }

        /// <summary>How far back a detection reaches from its decision: for that much longer, one may still merge.</summary>
        public TimeSpan Hindsight { get; set; }
    }
}
