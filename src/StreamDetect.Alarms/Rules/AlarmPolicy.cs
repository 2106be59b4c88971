namespace StreamDetect.Alarms.Rules;

/// <param name="ClearsAfter">How long a technical cause must stay away, so that a flapping one gives one alarm.</param>
internal readonly record struct AlarmPolicy(AlarmPriority Priority, bool Latching, TimeSpan ClearsAfter)
{
    public static AlarmPolicy Of(AlarmKind kind) => kind switch
    {
        AlarmKind.Seizure => new(AlarmPriority.Medium, Latching: true, TimeSpan.Zero),
        AlarmKind.SpikeRate => new(AlarmPriority.Low, Latching: false, TimeSpan.Zero),
        AlarmKind.PoorSignal => new(AlarmPriority.Low, Latching: false, TimeSpan.FromSeconds(10)),
        AlarmKind.ModelRefused or AlarmKind.ClipNotStored => new(AlarmPriority.Low, Latching: false, TimeSpan.Zero),
        AlarmKind.StreamLost => new(AlarmPriority.Medium, Latching: false, TimeSpan.FromSeconds(2)),
        AlarmKind.NotAnalysed => new(AlarmPriority.Medium, Latching: false, TimeSpan.FromSeconds(5)),
        _ => new(AlarmPriority.Medium, Latching: false, TimeSpan.Zero),
    };
}
