using StreamDetect.Recordings;

namespace StreamDetect.Training.Data;

/// <summary>Simulated EEG for what the real data lacks: sleep, and faults of electrodes and amplifiers.</summary>
internal static class SimulatedPatients
{
    public const string Dataset = "simulated";

    private static readonly ActivityKind[] Troubles =
    [
        ActivityKind.Calibration, ActivityKind.Calibration, ActivityKind.Calibration, ActivityKind.Railing, ActivityKind.Railing, ActivityKind.ElectrodePop,
        ActivityKind.ElectrodePop, ActivityKind.LooseElectrode, ActivityKind.Heartbeat, ActivityKind.Blink, ActivityKind.Spike,
    ];

    private static readonly string[] Electrodes = ["Fp1", "Fp2", "F7", "F8", "T7", "T8", "F3", "F4", "C3", "C4", "P3", "P4", "Cz"];

    public static LabelledRecording Sleeper(Random random) =>
        Of(SleepPlan(random, 180) with { Brain = BrainState.Asleep, ArtefactsPerMinute = Between(random, 1, 16) });

    /// <summary>Slow waves, light or deep, with short runs of larger ones, bursts of theta, and at times an arousal. Nothing else.</summary>
    public static SimulationPlan SleepPlan(Random random, double seconds)
    {
        var microvolts = Math.Exp(Between(random, 2.2, 5.5));
        return Bare(
            random,
            seconds,
            [
                Planned(ActivityKind.SlowWaves, 0, 2 * seconds) with { Microvolts = microvolts },
                .. Some(ActivityKind.SlowWaves, mostPerMinute: 1.5),
                .. Some(ActivityKind.ThetaBurst, mostPerMinute: 5),
                .. Some(ActivityKind.KComplex, mostPerMinute: 3),
                Planned(random.Next(2) == 0 ? ActivityKind.Muscle : ActivityKind.Movement, Between(random, 20, 2 * seconds), Between(random, 3, 12)),
            ]);

        IEnumerable<PlannedEvent> Some(ActivityKind kind, double mostPerMinute) => Enumerable.Range(0, (int)Math.Round(Between(random, 0, mostPerMinute * seconds / 60))).Select(_ =>
            Planned(kind, Between(random, 0, seconds), Between(random, 3, 12)) with { Microvolts = (microvolts + 30) * Between(random, 1, 3.5) });
    }

    /// <summary>Awake, with a fault of the equipment, or with blinks, pops or spikes that repeat.</summary>
    public static LabelledRecording Troubled(Random random)
    {
        var onset = random.Next(3) == 0 ? 0 : Between(random, 10, 35);
        var kind = Pick(random, Troubles);
        var planned = Planned(kind, onset, 30) with { Electrode = Pick(random, Electrodes) };
        return Of(new SimulationPlan
        {
            Seed = random.Next(),
            Duration = TimeSpan.FromSeconds(onset + 30),
            Events =
            [
                kind switch
                {
                    ActivityKind.Calibration => planned with { Microvolts = Math.Exp(Between(random, 4, 9)) },
                    ActivityKind.ElectrodePop => planned with { Duration = default, RepeatEvery = TimeSpan.FromSeconds(Between(random, 0.7, 6)), Microvolts = Math.Exp(Between(random, 4.5, 9)) },
                    ActivityKind.Blink => planned with { Duration = default, RepeatEvery = TimeSpan.FromSeconds(Between(random, 0.5, 2)) },
                    ActivityKind.Spike => planned with { Duration = default, RepeatEvery = TimeSpan.FromSeconds(Between(random, 2, 8)) },
                    _ => planned,
                },
            ],
        });
    }

    /// <summary>Without these, a model could learn that simulated EEG never holds a seizure.</summary>
    public static LabelledRecording Seizing(Random random)
    {
        var kind = random.Next(4) == 0 ? ActivityKind.GeneralisedSeizure : ActivityKind.FocalSeizure;
        var onset = random.Next(3) == 0 ? 0 : Between(random, 0, 40);
        var seizure = Planned(kind, onset, Between(random, 20, 60)) with { Microvolts = Between(random, 90, 300) };
        return Of(Bare(random, onset + seizure.Duration.TotalSeconds, [seizure]) with { Brain = Pick(random, [BrainState.Awake, BrainState.Asleep]), ArtefactsPerMinute = 6 });
    }

    private static SimulationPlan Bare(Random random, double seconds, PlannedEvent[] events) =>
        new() { Seed = random.Next(), Duration = TimeSpan.FromSeconds(seconds), Brain = BrainState.None, ArtefactsPerMinute = 0, Events = events };

    private static LabelledRecording Of(SimulationPlan plan) => LabelledRecording.Simulated(Dataset, plan);

    private static PlannedEvent Planned(ActivityKind kind, double onsetSeconds, double seconds) => new(kind, TimeSpan.FromSeconds(onsetSeconds), TimeSpan.FromSeconds(seconds));

    private static double Between(Random random, double least, double most) => double.Lerp(least, most, random.NextDouble());

    private static T Pick<T>(Random random, T[] choices) => choices[random.Next(choices.Length)];
}
