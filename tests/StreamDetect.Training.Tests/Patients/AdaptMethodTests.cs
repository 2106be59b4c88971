using StreamDetect.Recordings;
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
        var onTwoChannels = Compare(adapted, Ward.Recording("a", 60, Ward.Seizure(30, 60)));

        Assert.Equal((1, 0), (later.New.Found, later.New.FalseAlarms));
        Assert.True(later.New.DelaysSeconds[0] <= later.Current.DelaysSeconds[0] - 1, $"{HeadToHead.Describe(later.Current)}; {HeadToHead.Describe(later.New)}");
        Assert.Equal((1, 0), (onTwoChannels.New.Found, onTwoChannels.New.FalseAlarms));
    }

    [Fact]
    public void False_alarms_alone_mute_their_like_and_not_a_seizure()
    {
        var adapted = Train(Shipped, Humming("a"), Humming("b"));

        var later = Compare(adapted, Humming("c"), Simulated(3));

        Assert.Equal((1, 1), (later.Current.Found, later.Current.FalseAlarms));
        Assert.Equal((1, 0), (later.New.Found, later.New.FalseAlarms));
    }

    [Fact]
    public void A_false_alarm_that_looks_like_the_patients_seizures_does_not_mute_them()
    {
        var adapted = Train(Shipped, Humming("a"), Ward.Recording("b", 60, Ward.Seizure(30, 60)));

        Assert.Equal(1, Compare(adapted, Ward.Recording("c", 60, Ward.Seizure(30, 60))).New.Found);
    }

    [Fact]
    public void Seizures_that_start_with_their_files_do_not_make_a_start_alarming()
    {
        var adapted = Train(Shipped, Ward.Recording("a", 40), Ward.Recording("b", 30, Ward.Seizure(0, 30)));

        var later = Compare(adapted, Ward.Recording("c", 40), Ward.Recording("d", 60, Ward.Seizure(30, 60)));

        Assert.Equal((1, 0), (later.New.Found, later.New.FalseAlarms));
    }

    [Fact]
    public void Adapting_again_starts_from_the_general_model_inside()
    {
        var once = Train(Shipped, Humming("a"));

        var inside = GeneralGraph.Of(once.Trained.Graph)!.Join(1, (_, values) => values.Guarded);

        Assert.True(once.Trained.Graph.Graph.Node.Count > inside.Graph.Node.Count + 1);
        Assert.Equal(GeneralGraph.Of(Shipped.Trained.Graph)!.Join(1, (_, values) => values.Guarded), inside);
    }

    private static CardedModel Train(CardedModel current, params LabelledRecording[] recordings) => Method.Train(current, recordings, 1, TestContext.Current.CancellationToken);

    private static HeadToHead Compare(CardedModel adapted, params LabelledRecording[] recordings) => HeadToHead.Measure(Shipped, adapted, recordings, null, TestContext.Current.CancellationToken);

    /// <summary>The ward's wave, which a reviewer has called no seizure.</summary>
    private static LabelledRecording Humming(string name) => Ward.Recording(name, 60, Ward.Seizure(30, 60)) with { Events = new([], 60) };

    private static LabelledRecording Simulated(int seed)
    {
        var plan = new SimulationPlan { Seed = seed, Duration = TimeSpan.FromSeconds(65), Events = [new(ActivityKind.FocalSeizure, TimeSpan.FromSeconds(35), TimeSpan.FromSeconds(30))] };
        return new($"{seed}", "simulated", "a", new EventsFile([.. new SimulatedEeg(plan).Truth.Where(row => row.IsSeizure)], 65), () => new SimulatedEeg(plan));
    }
}
