using StreamDetect.Alarms.Rules;
using StreamDetect.Detection;

namespace StreamDetect.Alarms.Tests;

/// <summary>The rules, with a made-up clock and a record of what they emit.</summary>
internal sealed class RulesBench
{
    public const string Bed = "bed-1";

    private int ids;

    public RulesBench(params Alarm[] restored)
        : this(At(0), restored)
    {
    }

    public RulesBench(Moment started, IReadOnlyCollection<Alarm> restored) =>
        Rules = new AlarmRules(restored, escalateAfter: null, started, () => $"alarm-{restored.Count + ++ids}", Updates.Add);

    public AlarmRules Rules { get; }

    public List<AlarmUpdate> Updates { get; } = [];

    public IEnumerable<AlarmChange> Changes => Updates.Select(update => update.Change);

    public static Moment At(double seconds, string user = WardAction.Daemon) => new(DateTimeOffset.UnixEpoch.AddSeconds(seconds), TimeSpan.FromSeconds(seconds), user);

    public static SeizureDetection DetectionEndingAt(double endSeconds, float score = 0.9f) =>
        new(TimeSpan.FromSeconds(endSeconds - 5), TimeSpan.FromSeconds(endSeconds), TimeSpan.FromSeconds(endSeconds + 0.1), score, ["F7-T7"]);

    /// <summary>One window a second, in the pipeline's order: its detection, then its score.</summary>
    public void Window(double endSeconds, bool detected, float score = 0.9f)
    {
        if (detected)
        {
            Rules.Seizures.Detected(Bed, DetectionEndingAt(endSeconds, score), At(endSeconds - 5).Wall, "hash", At(endSeconds));
        }

        Rules.Seizures.Analysed(Bed, TimeSpan.FromSeconds(1), At(endSeconds));
    }

    public void Quiet(int fromSeconds, int toSeconds)
    {
        for (var end = fromSeconds; end <= toSeconds; end++)
        {
            Window(end, detected: false);
        }
    }

    public void Seizure(int fromSeconds, int toSeconds)
    {
        for (var end = fromSeconds + 5; end <= toSeconds; end++)
        {
            Window(end, detected: true);
        }
    }

    /// <summary>Each alarm's latest state, as a journal would give it to the next daemon.</summary>
    public List<Alarm> Stored() => [.. Updates.GroupBy(update => update.Alarm.Id).Select(history => history.Last().Alarm)];

    public void Report(double seconds, string? problem, AlarmKind kind = AlarmKind.StreamLost) => Rules.Technical.Report(Bed, kind, problem, At(seconds));
}
