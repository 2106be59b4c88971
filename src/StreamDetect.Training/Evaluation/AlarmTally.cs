using StreamDetect.Detection;
using StreamDetect.Recordings;
using StreamDetect.Training.Seizures;

namespace StreamDetect.Training.Evaluation;

/// <summary>Alarms counted as a ward would feel them, by the moment at which each was raised.</summary>
/// <param name="Seizures">In the labels.</param>
/// <param name="Found">Seizures during which, or within a minute after which, a true alarm stood.</param>
/// <param name="FalseAlarms">Raised more than 5 s before an onset, even if they run on into the seizure, or over 60 s after an end.</param>
/// <param name="QuietHours">The time without seizures, lead-ins included.</param>
/// <param name="DelaysSeconds">From onset to raising, for the found seizures whose onset the recording shows.</param>
internal sealed record AlarmTally(int Seizures, int Found, int FalseAlarms, double QuietHours, IReadOnlyList<double> DelaysSeconds)
{
    private const double EarliestSeconds = 5;
    private const double LatestSeconds = 60;

    // With less lead-in than one window, a delay says how long the window is and nothing else.
    private const double LeadInSeconds = 10;

    public double? Sensitivity => Seizures == 0 ? null : (double)Found / Seizures;

    public double? FalseAlarmsPerHour => QuietHours > 0 ? FalseAlarms / QuietHours : null;

    public static AlarmTally Sum(IEnumerable<AlarmTally> tallies)
    {
        var all = tallies.ToArray();
        return new(all.Sum(one => one.Seizures), all.Sum(one => one.Found), all.Sum(one => one.FalseAlarms), all.Sum(one => one.QuietHours), [.. all.SelectMany(one => one.DelaysSeconds)]);
    }

    public static AlarmTally Count(EventsFile labels, double recordingSeconds, IReadOnlyList<SeizureEpisode> alarms)
    {
        RecordingEvent[] seizures = [.. labels.Seizures], unjudged = [.. labels.Events.Where(Epoch.IsNeitherClass)];
        var trueAlarms = alarms.Where(alarm => seizures.Any(seizure => IsRaisedFor(alarm, seizure))).ToArray();
        var falseAlarms = alarms.Except(trueAlarms).Count(alarm => !unjudged.Any(span => IsRaisedFor(alarm, span)));

        // A seizure that follows another within the merge gap is covered by the alarm that still stands.
        var found = seizures
            .Select(seizure => (seizure, Alarm: trueAlarms.FirstOrDefault(alarm => IsRaisedFor(alarm, seizure) || StandsDuring(alarm, seizure))))
            .Where(match => match.Alarm is not null)
            .ToArray();
        double[] delays =
        [
            .. found.Where(match => match.seizure.OnsetSeconds >= LeadInSeconds && IsRaisedFor(match.Alarm!, match.seizure))
                .Select(match => match.Alarm!.RaisedAt.TotalSeconds - match.seizure.OnsetSeconds),
        ];
        return new(seizures.Length, found.Length, falseAlarms, (recordingSeconds - Covered(seizures.Concat(unjudged), recordingSeconds)) / 3600, delays);
    }

    private static bool IsRaisedFor(SeizureEpisode alarm, RecordingEvent seizure) =>
        alarm.RaisedAt.TotalSeconds >= seizure.OnsetSeconds - EarliestSeconds && alarm.RaisedAt.TotalSeconds <= seizure.EndSeconds + LatestSeconds;

    private static bool StandsDuring(SeizureEpisode alarm, RecordingEvent seizure) =>
        alarm.RaisedAt.TotalSeconds <= seizure.EndSeconds && alarm.End.TotalSeconds > seizure.OnsetSeconds;

    private static double Covered(IEnumerable<RecordingEvent> spans, double recordingSeconds)
    {
        double covered = 0, reached = 0;
        foreach (var span in spans.OrderBy(span => span.OnsetSeconds))
        {
            var end = Math.Min(span.EndSeconds, recordingSeconds);
            covered += Math.Max(0, end - Math.Max(span.OnsetSeconds, reached));
            reached = Math.Max(reached, end);
        }

        return covered;
    }
}
