using StreamDetect.Recordings;

namespace StreamDetect.Training.Data;

/// <summary>Simulated EEG for what the real data lacks: sleep, and faults of electrodes and amplifiers.</summary>
internal static class SimulatedPatients
{
    public const string Dataset = "simulated";

    private static readonly ActivityKind[] Artefacts = [ActivityKind.Muscle, ActivityKind.Movement, ActivityKind.LooseElectrode, ActivityKind.Heartbeat];
    private static readonly string[] Electrodes = ["Fp1", "Fp2", "F7", "F8", "T7", "T8", "F3", "F4", "C3", "C4", "P3", "P4", "Cz"];

    /// <summary>Sleeps lightly or deeply, with short runs of larger waves and at times an arousal.</summary>
    public static LabelledRecording Sleeper(Random random)
    {
        const double seconds = 180;
        var microvolts = Math.Exp(Between(random, 2.5, 5.5));
        return Of(new SimulationPlan
        {
            Seed = random.Next(),
            Duration = TimeSpan.FromSeconds(seconds),
            Brain = BrainState.Asleep,
            ArtefactsPerMinute = Between(random, 1, 16),
            Events =
            [
                Planned(ActivityKind.SlowWaves, 0, 2 * seconds) with { Microvolts = microvolts },
                .. Enumerable.Range(0, random.Next(5)).Select(_ =>
                    Planned(ActivityKind.SlowWaves, Between(random, 10, seconds), Between(random, 3, 12)) with { Microvolts = (microvolts + 20) * Between(random, 1, 3) }),
                Planned(random.Next(2) == 0 ? ActivityKind.Muscle : ActivityKind.Movement, Between(random, 20, 2 * seconds), Between(random, 3, 12)),
            ],
        });
    }

    /// <summary>Awake, with a fault of the equipment, or with blinks, pops or spikes that repeat.</summary>
    public static LabelledRecording Troubled(Random random)
    {
        var onset = random.Next(3) == 0 ? 0 : Between(random, 10, 35);
        var kind = Pick(random, [ActivityKind.Calibration, ActivityKind.Calibration, ActivityKind.Railing, ActivityKind.Heartbeat, ActivityKind.ElectrodePop, ActivityKind.Blink, ActivityKind.Spike]);
        var planned = Planned(kind, onset, Between(random, 20, 60)) with { Electrode = Pick(random, Electrodes) };
        return Of(new SimulationPlan
        {
            Seed = random.Next(),
            Duration = TimeSpan.FromSeconds(60),
            Events =
            [
                kind switch
                {
                    ActivityKind.Calibration => planned with { Microvolts = Math.Exp(Between(random, 4, 9)) },
                    ActivityKind.ElectrodePop => planned with { Duration = default, RepeatEvery = TimeSpan.FromSeconds(Between(random, 0.7, 6)), Microvolts = Math.Exp(Between(random, 4.5, 8)) },
                    ActivityKind.Blink => planned with { Duration = default, RepeatEvery = TimeSpan.FromSeconds(Between(random, 0.5, 2)) },
                    ActivityKind.Spike => planned with { Duration = default, RepeatEvery = TimeSpan.FromSeconds(Between(random, 2, 8)) },
                    _ => planned,
                },
            ],
        });
    }

    /// <summary>Without these, a model could learn that simulated EEG never holds a seizure.</summary>
    public static LabelledRecording Seizing(Random random) =>
        Of(SeizurePlan(random, 100) with { Brain = random.Next(2) == 0 ? BrainState.Awake : BrainState.Asleep, ArtefactsPerMinute = 6 });

    /// <summary>One seizure and nothing else.</summary>
    public static SimulationPlan SeizurePlan(Random random, double seconds)
    {
        var kind = random.Next(4) == 0 ? ActivityKind.GeneralisedSeizure : ActivityKind.FocalSeizure;
        var onset = random.Next(3) == 0 ? 0 : Between(random, 0, seconds / 2);
        return Bare(random, seconds, [Planned(kind, onset, Between(random, 20, 60)) with { Microvolts = Between(random, 90, 300) }]);
    }

    /// <summary>Artefacts and nothing else, about one in 40 s.</summary>
    public static SimulationPlan ArtefactPlan(Random random, double seconds) => Bare(
        random,
        seconds,
        [
            .. Enumerable.Range(0, (int)Math.Ceiling(seconds / 40))
                .Select(_ => Planned(Pick(random, Artefacts), Between(random, 0, seconds), Between(random, 3, 30)) with { Electrode = Pick(random, Electrodes) }),
        ]);

    private static SimulationPlan Bare(Random random, double seconds, PlannedEvent[] events) =>
        new() { Seed = random.Next(), Duration = TimeSpan.FromSeconds(seconds), Brain = BrainState.None, ArtefactsPerMinute = 0, Events = events };

    private static LabelledRecording Of(SimulationPlan plan) => new(
        $"simulated {plan.Seed}", Dataset, $"simulated {plan.Seed}", new EventsFile([.. new SimulatedEeg(plan).Truth], plan.Duration!.Value.TotalSeconds), () => new SimulatedEeg(plan));

    private static PlannedEvent Planned(ActivityKind kind, double onsetSeconds, double seconds) => new(kind, TimeSpan.FromSeconds(onsetSeconds), TimeSpan.FromSeconds(seconds));

    private static double Between(Random random, double least, double most) => double.Lerp(least, most, random.NextDouble());

    private static T Pick<T>(Random random, T[] choices) => choices[random.Next(choices.Length)];
}
