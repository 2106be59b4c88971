namespace StreamDetect.Alarms.Rules;

/// <summary>The ward's state machine. It reads no clock and does no I/O: the same calls emit the same updates.</summary>
internal sealed class AlarmRules
{
    public AlarmRules(IEnumerable<Alarm> restored, Func<string> newId, Action<AlarmUpdate> emit)
    {
        Book = new AlarmBook(restored, newId, emit);
        Seizures = new SeizureRule(Book);
        Spikes = new SpikeRateRule(Book);
        Technical = new TechnicalRule(Book);
    }

    public AlarmBook Book { get; }

    public SeizureRule Seizures { get; }

    public SpikeRateRule Spikes { get; }

    public TechnicalRule Technical { get; }

    /// <summary>The bed is no longer monitored. Its causes end; a latching alarm still waits to be acknowledged.</summary>
    public void Retire(string bed, Moment now)
    {
        Seizures.End(bed, now);
        Spikes.Retire(bed, now);
        Technical.Retire(bed, now);
    }

    public void Discharge(string bed, string user, Moment now)
    {
        Retire(bed, now);
        Book.Active.Where(alarm => alarm.Bed == bed).ToList().ForEach(alarm => Book.Acknowledge(alarm.Id, user, now));
        Book.Discharge(bed);
    }
}
