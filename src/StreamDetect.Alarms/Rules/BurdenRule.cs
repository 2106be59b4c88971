using System.Globalization;
using StreamDetect.Detection;

namespace StreamDetect.Alarms.Rules;

/// <summary>The alarms for too much seizure. Only a detection raises one, and only analysed signal ends one.</summary>
internal sealed class BurdenRule(AlarmBook book)
{
    private static readonly TimeSpan ProlongedAfter = TimeSpan.FromMinutes(5);
    private static readonly TimeSpan ProlongedIn5Minutes = TimeSpan.FromSeconds(270);
    private static readonly TimeSpan StatusUnbroken = TimeSpan.FromMinutes(10);
    private static readonly TimeSpan StatusInHour = TimeSpan.FromMinutes(12);
    private static readonly TimeSpan StatusClearsUnder = TimeSpan.FromMinutes(10);

    private readonly Dictionary<string, RecentSeizures> recent = [];
    private readonly Dictionary<(string Bed, AlarmKind Kind), string> alarmIds = [];

    public void Restore(IEnumerable<Alarm> earlier, Moment now)
    {
        foreach (var bed in earlier.Where(alarm => alarm.Seizure is not null).GroupBy(alarm => alarm.Bed))
        {
            recent[bed.Key] = RecentSeizures.Restore([.. bed], now);
        }
    }

    public void CarryOn(Alarm alarm) => alarmIds[(alarm.Bed, alarm.Kind)] = alarm.Id;

    public void Release(string bed)
    {
        Forget(bed);
        alarmIds.Remove((bed, AlarmKind.ProlongedSeizure));
        alarmIds.Remove((bed, AlarmKind.StatusEpilepticus));
    }

    public Burden? Of(string bed, Moment now) => Known(bed)?.BurdenAt(now);

    /// <summary>Returns the time that no earlier detection had covered.</summary>
    public TimeSpan Count(string bed, SeizureDetection detection, Moment now) => SeizuresOf(bed, now).Add(detection, now);

    /// <summary>Call once a detection is counted and has its seizure alarm.</summary>
    public void Judge(string bed, string seizureAlarmId, Moment now)
    {
        var seizures = SeizuresOf(bed, now);
        var burden = seizures.BurdenAt(now);
        if (seizures.SinceOnset >= ProlongedAfter && burden.InLast5Minutes >= ProlongedIn5Minutes)
        {
            Raise(AlarmKind.ProlongedSeizure, "A seizure has lasted {0} minutes.", seizures.SinceOnset);
        }

        if (seizures.Unbroken >= StatusUnbroken)
        {
            Raise(AlarmKind.StatusEpilepticus, "A seizure has lasted {0} minutes without a break.", seizures.Unbroken);
        }
        else if (burden.InLastHour >= StatusInHour)
        {
            Raise(AlarmKind.StatusEpilepticus, "Seizures fill {0} minutes of the last hour.", burden.InLastHour);
        }

        void Raise(AlarmKind kind, string message, TimeSpan time)
        {
            if (!alarmIds.ContainsKey((bed, kind)))
            {
                alarmIds[(bed, kind)] = book.Raise(bed, kind, string.Format(CultureInfo.InvariantCulture, message, (int)time.TotalMinutes), now, seizureAlarmId: seizureAlarmId);
            }
        }
    }

    public void Analysed(string bed, TimeSpan signal, bool inSeizure, Moment now)
    {
        var seizures = SeizuresOf(bed, now);
        seizures.Advance(signal, now);
        if (!inSeizure && alarmIds.ContainsKey((bed, AlarmKind.StatusEpilepticus)) && seizures.BurdenAt(now).InLastHour < StatusClearsUnder)
        {
            End(bed, AlarmKind.StatusEpilepticus, now);
        }
    }

    public void SeizureEnded(string bed, Moment now) => End(bed, AlarmKind.ProlongedSeizure, now);

    public void StreamStarted(string bed, Moment now) => recent.GetValueOrDefault(bed)?.StreamStarted(now);

    /// <summary>The burden is kept: after a standby, it is the same patient.</summary>
    public void Retire(string bed, Moment now)
    {
        End(bed, AlarmKind.ProlongedSeizure, now);
        End(bed, AlarmKind.StatusEpilepticus, now);
    }

    public void Forget(string bed) => recent.Remove(bed);

    private RecentSeizures? Known(string bed) => recent.TryGetValue(bed, out var seizures) && seizures.AdmissionId == book.AdmissionOf(bed) ? seizures : null;

    private RecentSeizures SeizuresOf(string bed, Moment now) => Known(bed) ?? (recent[bed] = new RecentSeizures(book.AdmissionOf(bed), now));

    private void End(string bed, AlarmKind kind, Moment now)
    {
        if (alarmIds.Remove((bed, kind), out var id))
        {
            book.End(book[id], now);
        }
    }
}
