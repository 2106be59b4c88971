namespace StreamDetect.Alarms.Rules;

/// <summary>The ward's state machine. It reads no clock and does no I/O: the same calls emit the same updates.</summary>
internal sealed class AlarmRules
{
    /// <param name="earlier">Alarms from before the start, oldest first: all that are active, and the last hour's seizures.</param>
    public AlarmRules(IReadOnlyCollection<Alarm> earlier, TimeSpan? escalateAfter, Moment started, Func<string> newId, Action<AlarmUpdate> emit)
    {
        Book = new AlarmBook(newId, emit);
        Burden = new BurdenRule(Book);
        Seizures = new SeizureRule(Book, Burden);
        Spikes = new SpikeRateRule(Book);
        Technical = new TechnicalRule(Book);
        Sound = new SoundRule(Book, escalateAfter ?? TimeSpan.FromMinutes(2));
        Adopt(earlier, started);
    }

    public AlarmBook Book { get; }

    public BurdenRule Burden { get; }

    public SeizureRule Seizures { get; }

    public SpikeRateRule Spikes { get; }

    public TechnicalRule Technical { get; }

    public SoundRule Sound { get; }

    /// <summary>Carries on from the alarms of beds that these rules do not have yet.</summary>
    public void Adopt(IReadOnlyCollection<Alarm> earlier, Moment now)
    {
        Burden.Restore(earlier, now);
        foreach (var alarm in earlier.Where(alarm => alarm.IsActive))
        {
            Book.Adopt(alarm, now);
            Action<Alarm> carryOn = alarm.Kind switch
            {
                AlarmKind.Seizure => Seizures.CarryOn,
                AlarmKind.SpikeRate => Spikes.CarryOn,
                _ => alarm.IsTechnical ? Technical.CarryOn : Burden.CarryOn,
            };
            if (alarm.EndedAt is null)
            {
                carryOn(alarm);
            }
        }
    }

    /// <summary>Forgets a bed without a word, so that other rules can adopt its alarms as they stand.</summary>
    public void Release(string bed, Moment now)
    {
        Seizures.Release(bed, now);
        Burden.Release(bed);
        Spikes.Release(bed);
        Technical.Release(bed);
        Book.Release(bed);
    }

    public void StreamStarted(string bed, Moment now)
    {
        Seizures.StreamStarted(bed);
        Burden.StreamStarted(bed, now);
        Spikes.StreamStarted(bed);
    }

    public void Admit(string bed, string admissionId, Moment now)
    {
        // Even with no discharge between them, one patient's detections must not continue another's alarm.
        if (Book.AdmissionOf(bed) is { Length: > 0 } before && before != admissionId)
        {
            Retire(bed, now);
        }

        Book.Admit(bed, admissionId);
    }

    /// <summary>The bed is no longer monitored. Its causes end; a latching alarm still waits to be acknowledged.</summary>
    public void Retire(string bed, Moment now)
    {
        Seizures.End(bed, now);
        Burden.Retire(bed, now);
        Spikes.Retire(bed, now);
        Technical.Retire(bed, now);
    }

    public void Discharge(string bed, Moment now)
    {
        Retire(bed, now);
        Book.Active.Where(alarm => alarm.Bed == bed).ToList().ForEach(alarm => Book.Acknowledge(alarm.Id, now));
        Burden.Forget(bed);
        Book.Discharge(bed);
    }
}
