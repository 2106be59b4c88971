using StreamDetect.Signal;

namespace StreamDetect.Recordings.Simulation;

/// <summary>Turns a plan into activities, each shortly before it begins.</summary>
internal sealed class Schedule
{
    // A spike begins before its planned time, which is its peak.
    private const double LeadSeconds = 0.25;

    private static readonly string[] Foci = ["T7", "T8", "F7", "F8", "T7", "T8", "P7", "P8", "F3", "F4", "C3", "C4"];

    private readonly SimulationPlan plan;
    private readonly int[] electrodes;
    private readonly Dice artefactDice;
    private readonly PriorityQueue<(int Index, int Repeat), (double Onset, int Index)> upcoming;
    private double nextArtefactSeconds;

    public Schedule(SimulationPlan plan)
    {
        Check(plan);
        this.plan = plan;
        var focus = new Dice(plan.Seed, -3).Pick(Foci);
        electrodes = [.. plan.Events.Select(planned => Scalp.IndexOf(planned.Electrode ?? UsualElectrode(planned.Kind) ?? focus))];
        artefactDice = new Dice(plan.Seed, -4);
        nextArtefactSeconds = ArtefactInterval();
        upcoming = FirstOccurrences(_ => true);
    }

    public void StartDue(double untilSeconds, List<Activity> running)
    {
        while (upcoming.TryPeek(out _, out var first) && first.Onset < untilSeconds + LeadSeconds)
        {
            var (index, repeat, onset) = Take(upcoming);
            var planned = plan.Events[index];
            var dice = new Dice(plan.Seed, ((long)index << 32) + repeat);
            running.Add(Create(planned.Kind, new Occurrence(onset, planned.Duration.TotalSeconds, electrodes[index], planned.Microvolts, plan.RateHz, dice)));
        }

        for (; nextArtefactSeconds < untilSeconds; nextArtefactSeconds += ArtefactInterval())
        {
            var (kind, site) = artefactDice.Between(0, 1) switch
            {
                < 0.6 when plan.Brain == BrainState.Asleep => (ActivityKind.Spindle, artefactDice.Pick(["Cz", "Fz", "Pz", "C3", "C4"])),
                < 0.85 when plan.Brain == BrainState.Asleep => (ActivityKind.KComplex, artefactDice.Pick(["Fz", "Cz"])),
                _ when plan.Brain == BrainState.Asleep => (ActivityKind.VertexWave, "Cz"),
                < 0.75 => (ActivityKind.Blink, artefactDice.Pick(["Fp1", "Fp2"])),
                < 0.95 => (ActivityKind.Muscle, artefactDice.Pick(["T7", "T8", "F7", "F8", "Fp1", "Fp2"])),
                _ => (ActivityKind.ElectrodePop, artefactDice.Pick(Scalp.Electrodes)),
            };
            running.Add(Create(kind, new Occurrence(nextArtefactSeconds, artefactDice.Between(0.5, 4), Scalp.IndexOf(site), null, plan.RateHz, artefactDice.Split())));
        }
    }

    public IEnumerable<RecordingEvent> Truth()
    {
        var end = plan.Duration?.TotalSeconds ?? double.PositiveInfinity;
        var queue = FirstOccurrences(planned => LabelOf(planned.Kind) is not null);
        while (queue.Count > 0 && Take(queue) is var (index, _, onset) && onset < end)
        {
            var planned = plan.Events[index];
            var seconds = Lasts(planned.Kind) ? Math.Min(planned.Duration.TotalSeconds, end - onset) : 0;
            yield return new RecordingEvent(onset, seconds, LabelOf(planned.Kind)!) { Channels = [Scalp.Electrodes[electrodes[index]]] };
        }
    }

    private static string? LabelOf(ActivityKind kind) => kind switch
    {
        ActivityKind.FocalSeizure => "sz_foc",
        ActivityKind.GeneralisedSeizure => "sz_gen",
        ActivityKind.Spike => RecordingEvent.Spike,
        _ => null,
    };

    private static string? UsualElectrode(ActivityKind kind) => kind switch
    {
        ActivityKind.GeneralisedSeizure or ActivityKind.KComplex => "Fz",
        ActivityKind.Spindle or ActivityKind.VertexWave or ActivityKind.ThetaBurst => "Cz",
        ActivityKind.Blink => "Fp1",
        _ => null,
    };

    private static bool Lasts(ActivityKind kind) => kind is not
        (ActivityKind.Spike or ActivityKind.Blink or ActivityKind.ElectrodePop or ActivityKind.Spindle or ActivityKind.KComplex or ActivityKind.VertexWave
        or ActivityKind.ThetaBurst);

    private static void Check(SimulationPlan plan)
    {
        Require(plan.RateHz is >= 50 and <= 100_000, $"the rate is {plan.RateHz} Hz, outside 50 to 100000 Hz");
        Require(!(plan.Duration < TimeSpan.Zero), "the duration is negative");
        Require(plan.ArtefactsPerMinute is >= 0 and <= 6000, $"{plan.ArtefactsPerMinute} artefacts a minute is outside 0 to 6000");
        foreach (var planned in plan.Events)
        {
            var which = $"the {planned.Kind} at {planned.Onset.TotalSeconds} s";
            Require(planned.Onset >= TimeSpan.Zero, $"{which} comes before the start");
            Require(planned.Duration > TimeSpan.Zero || !Lasts(planned.Kind), $"{which} needs a duration");
            Require(!(planned.RepeatEvery?.TotalSeconds < Math.Max(0.05, planned.Duration.TotalSeconds)), $"{which} repeats before it has ended");
            Require(planned.Microvolts is null or (>= 0 and <= 1e6), $"{which} has {planned.Microvolts} microvolts");
        }

        static void Require(bool holds, string fault) => _ = holds ? 0 : throw new StreamDetectException($"Cannot simulate this plan: {fault}.");
    }

    private static Activity Create(ActivityKind kind, Occurrence occurrence) => kind switch
    {
        ActivityKind.FocalSeizure => new FocalSeizure(occurrence),
        ActivityKind.GeneralisedSeizure => new GeneralisedSeizure(occurrence),
        ActivityKind.Spike => new SpikeAndWave(occurrence),
        ActivityKind.Blink => new Blink(occurrence),
        ActivityKind.Muscle => new Muscle(occurrence),
        ActivityKind.ElectrodePop => new ElectrodePop(occurrence),
        ActivityKind.Mains => new Mains(occurrence),
        ActivityKind.Movement => new Movement(occurrence),
        ActivityKind.LooseElectrode => new LooseElectrode(occurrence),
        ActivityKind.Heartbeat => new Heartbeat(occurrence),
        ActivityKind.Calibration => new Calibration(occurrence),
        ActivityKind.Railing => new Railing(occurrence),
        ActivityKind.SlowWaves => new SlowWaves(occurrence),
        ActivityKind.Spindle => new Burst(occurrence, lowestHz: 11.5, highestHz: 15, occurrence.MicrovoltsOr(25, 110)),
        ActivityKind.ThetaBurst => new Burst(occurrence, lowestHz: 2.5, highestHz: 7, occurrence.MicrovoltsOr(60, 250)),
        ActivityKind.KComplex => new KComplex(occurrence),
        ActivityKind.VertexWave => new VertexWave(occurrence),
        _ => throw new ArgumentOutOfRangeException(nameof(kind)),
    };

    private double ArtefactInterval() =>
        plan.ArtefactsPerMinute > 0 ? -Math.Log(artefactDice.Between(1e-9, 1)) * 60 / plan.ArtefactsPerMinute : double.PositiveInfinity;

    private PriorityQueue<(int Index, int Repeat), (double Onset, int Index)> FirstOccurrences(Func<PlannedEvent, bool> wanted) =>
        new(plan.Events.Index().Where(entry => wanted(entry.Item)).Select(entry => ((entry.Index, 0), (entry.Item.Onset.TotalSeconds, entry.Index))));

    private (int Index, int Repeat, double Onset) Take(PriorityQueue<(int Index, int Repeat), (double Onset, int Index)> queue)
    {
        queue.TryDequeue(out var taken, out var when);
        if (plan.Events[taken.Index] is { RepeatEvery: { } period } planned)
        {
            queue.Enqueue((taken.Index, taken.Repeat + 1), ((planned.Onset + (period * (taken.Repeat + 1))).TotalSeconds, taken.Index));
        }

        return (taken.Index, taken.Repeat, when.Onset);
    }
}
