namespace StreamDetect.Alarms.Rules;

/// <param name="ClearsAfter">How long a technical cause must stay away, so that a flapping one gives one alarm.</param>
internal readonly record struct AlarmPolicy(AlarmPriority Priority, bool Latching, TimeSpan ClearsAfter)
{
    /// <summary>Whether its causes need different cures, so that acknowledging one says nothing of another.</summary>
    public bool CausesDiffer { get; private init; }

    /// <summary>Whether, without a bed, it tells of the node that raised it and not of the whole cluster.</summary>
    public bool IsOfOneMachine { get; private init; }

    public static AlarmPolicy Of(AlarmKind kind) => kind switch
    {
        AlarmKind.Seizure => new(AlarmPriority.Medium, Latching: true, TimeSpan.Zero),
        AlarmKind.ProlongedSeizure or AlarmKind.StatusEpilepticus => new(AlarmPriority.High, Latching: true, TimeSpan.Zero),
        AlarmKind.SpikeRate => new(AlarmPriority.Low, Latching: false, TimeSpan.Zero),
        AlarmKind.PoorSignal => new(AlarmPriority.Low, Latching: false, TimeSpan.FromSeconds(10)) { CausesDiffer = true },
        AlarmKind.ModelRefused => new(AlarmPriority.Low, Latching: false, TimeSpan.Zero) { CausesDiffer = true, IsOfOneMachine = true },
        AlarmKind.ClipNotStored or AlarmKind.GpuFailed or AlarmKind.Overloaded => new(AlarmPriority.Low, Latching: false, TimeSpan.Zero) { IsOfOneMachine = true },
        AlarmKind.StreamLost => new(AlarmPriority.Medium, Latching: false, TimeSpan.FromSeconds(2)),
        AlarmKind.NotAnalysed => new(AlarmPriority.Medium, Latching: false, TimeSpan.FromSeconds(5)) { CausesDiffer = true, IsOfOneMachine = true },
        AlarmKind.BedsMoving => new(AlarmPriority.Medium, Latching: false, TimeSpan.FromSeconds(2)) { CausesDiffer = true },
        AlarmKind.ClusterDegraded => new(AlarmPriority.Low, Latching: false, TimeSpan.FromSeconds(2)) { CausesDiffer = true },
        _ => new(AlarmPriority.Medium, Latching: false, TimeSpan.Zero),
    };
}
