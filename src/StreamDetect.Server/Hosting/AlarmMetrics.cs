using Prometheus;
using StreamDetect.Alarms;
using StreamDetect.Alarms.Delivery;

namespace StreamDetect.Server.Hosting;

/// <summary>Alarms, their answers, and their journal. Counters start at 0, since Prometheus cannot see an increase in a series that is new.</summary>
internal sealed class AlarmMetrics
{
    private const string NoBed = "";

    private static readonly AlarmKind[] BedKinds =
    [
        AlarmKind.Seizure, AlarmKind.ProlongedSeizure, AlarmKind.StatusEpilepticus, AlarmKind.SpikeRate,
        AlarmKind.StreamLost, AlarmKind.StreamAmbiguous, AlarmKind.NotAnalysed, AlarmKind.PoorSignal,
    ];

    // Not the scrape's lock, which the journal's thread must not wait for.
    private readonly Lock gate = new();
    private readonly HashSet<string> beds = [NoBed];
    private readonly Counter raised;
    private readonly Histogram timeToAcknowledge;
    private readonly Gauge active;
    private readonly Gauge unacknowledged;
    private readonly Gauge longestWait;
    private readonly Gauge journalHealthy;
    private readonly Gauge unstored;

    public AlarmMetrics(IMetricFactory metrics)
    {
        raised = metrics.CreateCounter("streamdetect_alarms_total", "Alarms raised.", ["bed", "kind"]);
        timeToAcknowledge = metrics.CreateHistogram(
            "streamdetect_time_to_acknowledge_seconds",
            "From raising an alarm to its acknowledgement.",
            ["kind"],
            new HistogramConfiguration { Buckets = [5, 10, 20, 30, 60, 120, 300, 600, 1800] });
        active = metrics.CreateGauge("streamdetect_alarms_active", "Alarms that are active.", ["kind"]);
        unacknowledged = metrics.CreateGauge("streamdetect_alarms_unacknowledged", "Active alarms that nobody has acknowledged.", ["kind"]);
        longestWait = metrics.CreateGauge("streamdetect_alarm_longest_wait_seconds", "The age of the oldest unacknowledged alarm, or 0.", ["priority"]);
        journalHealthy = metrics.CreateGauge("streamdetect_journal_healthy", "0 while the journal cannot store events or has lately lost some, else 1.");
        unstored = metrics.CreateGauge("streamdetect_journal_unstored_events", "Events that were delivered and have yet to be stored.");
        Array.ForEach(WardMetrics.Labels<AlarmKind>(), kind => timeToAcknowledge.WithLabels(kind).Publish());
        StartCounting(NoBed, Enum.GetValues<AlarmKind>().Except(BedKinds).Append(AlarmKind.NotAnalysed));
    }

    public void AddBed(string bed)
    {
        using var held = gate.EnterScope();
        beds.Add(bed);
        StartCounting(bed, BedKinds);
    }

    public void RemoveBed(string bed)
    {
        using var held = gate.EnterScope();
        beds.Remove(bed);
        Array.ForEach(WardMetrics.Labels<AlarmKind>(), kind => raised.RemoveLabelled(bed, kind));
    }

    /// <summary>Counts an event of a bed that is here, or of this daemon itself. A late one cannot bring a removed bed's series back.</summary>
    public void Count(JournalEvent entry, NodeIdentity? node)
    {
        using var held = gate.EnterScope();
        if (entry is not AlarmEvent { Update: var (time, change, alarm, _) } || !beds.Contains(alarm.Bed) || (alarm.Bed == NoBed && alarm.Owner != node?.Run))
        {
            return;
        }

        if (change == AlarmChange.Raised)
        {
            raised.WithLabels(alarm.Bed, WardMetrics.Label(alarm.Kind)).Inc();
        }
        else if (change == AlarmChange.Acknowledged)
        {
            timeToAcknowledge.WithLabels(WardMetrics.Label(alarm.Kind)).Observe(AgeInSeconds(alarm, time));
        }
    }

    public void Refresh(AlarmFeed feed, DateTimeOffset now)
    {
        var (latest, sequence) = feed.Snapshot();
        List<Alarm> alarms = [.. latest.Select(entry => entry.Alarm)];
        var waiting = alarms.FindAll(alarm => alarm.Acknowledgement is null);
        foreach (var kind in Enum.GetValues<AlarmKind>())
        {
            active.WithLabels(WardMetrics.Label(kind)).Set(alarms.Count(alarm => alarm.Kind == kind));
            unacknowledged.WithLabels(WardMetrics.Label(kind)).Set(waiting.Count(alarm => alarm.Kind == kind));
        }

        foreach (var priority in Enum.GetValues<AlarmPriority>())
        {
            longestWait.WithLabels(WardMetrics.Label(priority)).Set(waiting.Where(alarm => alarm.Priority == priority).Select(alarm => AgeInSeconds(alarm, now)).Append(0).Max());
        }

        journalHealthy.Set(alarms.Exists(alarm => alarm.Kind == AlarmKind.JournalNotStoring) ? 0 : 1);
        unstored.Set(feed.CountUnstored(sequence));
    }

    // The wall clock may have stepped back.
    private static double AgeInSeconds(Alarm alarm, DateTimeOffset at) => Math.Max(0, (at - alarm.RaisedAt).TotalSeconds);

    private void StartCounting(string bed, IEnumerable<AlarmKind> kinds)
    {
        foreach (var kind in kinds)
        {
            raised.WithLabels(bed, WardMetrics.Label(kind)).Publish();
        }
    }
}
