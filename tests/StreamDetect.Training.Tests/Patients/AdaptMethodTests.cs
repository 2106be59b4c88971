using StreamDetect.Recordings;
using StreamDetect.Signal;
using StreamDetect.Training.Data;
using StreamDetect.Training.Patients;
using StreamDetect.Training.Patients.Adapting;

namespace StreamDetect.Training.Tests.Patients;

public sealed class AdaptMethodTests
{
    private static readonly CardedModel Shipped = CardedModel.Shipped();
    private static readonly AdaptMethod Method = new(simulatedSleepers: 1);

    [Fact]
    public void Two_seizures_teach_it_to_find_the_next_sooner_on_any_channels()
    {
        var adapted = Train(Shipped, Simulated(1), Simulated(2));

        var later = Compare(adapted, Simulated(3));
        var onTwoChannels = Compare(adapted, Central(Simulated(3)));

        Assert.Equal((1, 0), (later.New.Found, later.New.FalseAlarms));
        Assert.True(later.New.DelaysSeconds[0] <= later.Current.DelaysSeconds[0] - 1, $"{HeadToHead.Describe(later.Current)}; {HeadToHead.Describe(later.New)}");
        Assert.Equal((1, 0), (onTwoChannels.New.Found, onTwoChannels.New.FalseAlarms));
    }

    [Fact]
    public void A_false_alarm_alone_mutes_its_exact_repeat_and_not_a_seizure()
    {
        var adapted = Train(Shipped, Rejected());

        var later = Compare(adapted, Rejected(), Central(Simulated(4)));

        Assert.Equal((1, 1), (later.Current.Found, later.Current.FalseAlarms));
        Assert.Equal((1, 0), (later.New.Found, later.New.FalseAlarms));
    }

    [Fact]
    public void A_false_alarm_that_looks_like_the_patients_seizures_does_not_mute_them()
    {
        var adapted = Train(Shipped, Rejected(), SpikesAndWaves());

        Assert.Equal(1, Compare(adapted, SpikesAndWaves()).New.Found);
    }

    [Fact]
    public void Seizures_that_start_with_their_files_do_not_make_a_start_alarming()
    {
        var adapted = Train(Shipped, Calm(1), Central(Simulated(2)).Between(35, 65));

        var later = Compare(adapted, Calm(3), Central(Simulated(4)));

        Assert.Equal((1, 0), (later.New.Found, later.New.FalseAlarms));
    }

    [Fact]
    public void Adapting_again_starts_from_the_general_model_inside()
    {
        var once = Train(Shipped, Rejected());

        var inside = GeneralGraph.Of(once.Trained.Graph)!.Join(1, (_, values) => values.Guarded);

        Assert.True(once.Trained.Graph.Graph.Node.Count > inside.Graph.Node.Count + 1);
        Assert.Equal(GeneralGraph.Of(Shipped.Trained.Graph)!.Join(1, (_, values) => values.Guarded), inside);
    }

    private static CardedModel Train(CardedModel current, params LabelledRecording[] recordings) => Method.Train(current, recordings, 1, TestContext.Current.CancellationToken);

    private static HeadToHead Compare(CardedModel adapted, params LabelledRecording[] recordings) => HeadToHead.Measure(Shipped, adapted, recordings, null, TestContext.Current.CancellationToken);

    private static LabelledRecording SpikesAndWaves() => Central(Simulated(1, [Seizure(ActivityKind.GeneralisedSeizure)]));

    /// <summary>The same EEG, which a reviewer has called no seizure.</summary>
    private static LabelledRecording Rejected() => SpikesAndWaves() with { Events = new([], 65) };

    private static LabelledRecording Calm(int seed) => Central(Simulated(seed, []));

    private static LabelledRecording Central(LabelledRecording recording) => recording with { Open = () => new CentralElectrodes(recording.Open()) };

    private static PlannedEvent Seizure(ActivityKind kind) => new(kind, TimeSpan.FromSeconds(35), TimeSpan.FromSeconds(30)) { Electrode = "C4" };

    private static LabelledRecording Simulated(int seed, PlannedEvent[]? events = null)
    {
        var plan = new SimulationPlan { Seed = seed, Duration = TimeSpan.FromSeconds(65), Events = events ?? [Seizure(ActivityKind.FocalSeizure)] };
        return new($"{seed}", "simulated", "a", new EventsFile([.. new SimulatedEeg(plan).Truth.Where(row => row.IsSeizure)], 65), () => new SimulatedEeg(plan));
    }

    /// <summary>Leaves C3-P3 and C4-P4.</summary>
    private sealed class CentralElectrodes(IEegSource inner) : ChangedSource(inner)
    {
        public override SignalLayout Layout { get; } = new([.. inner.Layout.Labels.Select((label, index) => label is "C3" or "P3" or "C4" or "P4" ? label : $"ECG{index}")], inner.Layout.RateHz);

        public override EegBlock Read(Span<float> frames) => Inner.Read(frames);
    }
}
