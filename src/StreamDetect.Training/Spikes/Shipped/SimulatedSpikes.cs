using StreamDetect.Recordings;
using StreamDetect.Training.Data;

namespace StreamDetect.Training.Spikes;

/// <summary>Simulated patients for what the real marks lack: sporadic spikes, and the sharp things of sleep and of the ward that are none.</summary>
internal static class SimulatedSpikes
{
    /// <summary>Two sporadic spikes among many artefacts, or in every third patient among the waves of sleep.</summary>
    public static LabelledRecording WithSpikes(int seed) => LabelledRecording.Simulated(SimulatedPatients.Dataset, new SimulationPlan
    {
        Seed = seed,
        Duration = TimeSpan.FromSeconds(30),
        Brain = seed % 3 == 0 ? BrainState.Asleep : BrainState.Awake,
        ArtefactsPerMinute = 12,
        Events = [new PlannedEvent(ActivityKind.Spike, TimeSpan.FromSeconds(8)) { RepeatEvery = TimeSpan.FromSeconds(13.1) }],
    });

    /// <summary>Sleep with many vertex waves, K-complexes and spindles. Every fourth patient also shows the ECG.</summary>
    public static LabelledRecording WithoutSpikes(int seed)
    {
        var sleep = SimulatedPatients.SleepPlan(new Random(seed), seconds: 30);
        PlannedEvent[] heart = seed % 4 == 0 ? [new(ActivityKind.Heartbeat, TimeSpan.Zero, TimeSpan.FromSeconds(30))] : [];
        return LabelledRecording.Simulated("simulated sleep", sleep with { Brain = BrainState.Asleep, ArtefactsPerMinute = 30, Events = [.. sleep.Events, .. heart] });
    }
}
