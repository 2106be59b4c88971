using StreamDetect.Alarms;
using StreamDetect.Alarms.Journal;
using StreamDetect.Cli.Tests.Journal;

namespace StreamDetect.Cli.Tests.Station;

/// <summary>A daemon whose journal already holds known alarms. Its beds are in standby, so that they raise no more.</summary>
public abstract class HistoryScene : StationTest
{
    private protected const string FirstBed = "ICU 1";

    private int made;

    /// <summary>A whole minute, shortly before the test.</summary>
    private protected DateTimeOffset Now { get; } = DateTimeOffset.FromUnixTimeSeconds(DateTimeOffset.UtcNow.ToUnixTimeSeconds() / 60 * 60);

    private protected Alarm Past(AlarmKind kind, string bed, double minutesAgo, double minutesLong = 1, double? answeredAfterSeconds = null)
    {
        var raised = Now.AddMinutes(-minutesAgo);
        return new Alarm($"alarm{++made}", bed, kind, AlarmPriority.Medium, Latching: kind == AlarmKind.Seizure, "Cause", raised)
        {
            AdmissionId = $"stay in {bed}",
            EndedAt = raised.AddMinutes(minutesLong),
            Acknowledgement = answeredAfterSeconds is { } seconds ? new("Nurse", raised.AddSeconds(seconds)) : null,
        };
    }

    private protected Alarm Seizure(string bed, double minutesAgo, double seconds, double? answeredAfterSeconds, Verdict? verdict = null, string comment = "") =>
        Past(AlarmKind.Seizure, bed, minutesAgo, 5, answeredAfterSeconds) with
        {
            Seizure = new(Now.AddMinutes(-minutesAgo), 100, 100 + seconds + 20, 105, 0.9f, ["F7-T7"], "") { DetectedSeconds = seconds },
            Review = verdict is { } given ? new(given, comment, "Doctor", Now) : null,
        };

    private protected async Task ServeAsync(params Alarm[] alarms)
    {
        var since = Now.AddDays(-3);
        string[] beds = [FirstBed, HostileName];
        var admissions = beds.Select(bed => new WardAction(since, ActionKind.Admitted, bed, "Nurse", "")
        {
            Subject = $"bed:{bed}",
            BedRecord = new(Server.Beds.Bed.SelectorOf(new(bed))) { Admission = new($"stay in {bed}", "", "Nurse", since), Standby = new("Nurse", since) },
        });
        using (var journal = SqliteJournal.Open(Ward.Data()))
        {
            journal.Store([.. admissions, .. alarms.OrderBy(alarm => alarm.RaisedAt).Select(alarm => new AlarmUpdate(alarm.RaisedAt, AlarmChange.Raised, alarm))]);
        }

        await Ward.ServeAsync();
    }
}
