using StreamDetect.Recordings;
using StreamDetect.Training.Data;

namespace StreamDetect.Training.Spikes;

/// <summary>Simulated patients for what the real marks lack: sporadic spikes, and the sharp things of sleep and of the ward that are none.</summary>
internal static class SimulatedSpikes
{
    /// <summary>Two sporadic spikes among many artefacts, or in every third patient among the waves of sleep.</summary>
    public static LabelledEeg WithSpikes(int seed) => Of("simulated", new SimulationPlan
    {
        Seed = seed,
        Duration = TimeSpan.FromSeconds(30),
        Brain = seed % 3 == 0 ? BrainState.Asleep : BrainState.Awake,
        ArtefactsPerMinute = 12,
        Events = [new PlannedEvent(ActivityKind.Spike, TimeSpan.FromSeconds(8)) { RepeatEvery = TimeSpan.FromSeconds(13.1) }],
    });

    /// <summary>Sleep with many vertex waves, K-complexes and spindles. Every fourth patient also shows the ECG.</summary>
    public static LabelledEeg WithoutSpikes(int seed)
    {
        var sleep = SimulatedPatients.SleepPlan(new Random(seed), seconds: 30);
        PlannedEvent[] heart = seed % 4 == 0 ? [new(ActivityKind.Heartbeat, TimeSpan.Zero, TimeSpan.FromSeconds(30))] : [];
        return Of("simulated sleep", sleep with { Brain = BrainState.Asleep, ArtefactsPerMinute = 30, Events = [.. sleep.Events, .. heart] });
    }

    private static LabelledEeg Of(string dataset, SimulationPlan plan)
    {
        using var eeg = new SimulatedEeg(plan);
        return new LabelledEeg($"simulation {plan.Seed}", dataset, [.. eeg.Truth], () => new SimulatedEeg(plan));
    }
}
