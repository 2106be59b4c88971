using System.Text.Json;
using CsCheck;
using StreamDetect.Detection;
using StreamDetect.Training.Rocket;
using StreamDetect.Training.Seizures;

namespace StreamDetect.Training.Tests;

public sealed class RelevanceTests
{
    [Fact]
    public void Relevance_equals_the_oracle()
    {
        var oracle = Outside.Oracle("minirocket-relevance");
        var channels = oracle.Int("channel_count");

        Assert.All(oracle.Items("members"), member => Close.Equal(member.Doubles("relevance"), ChannelRelevance.Of(Detached(member), channels), 1e-6));
        Close.Equal(oracle.Doubles("paper_relevance"), ChannelRelevance.Of(oracle.Items("members").Select(Detached), channels), 1e-6);
    }

    [Fact]
    public void The_vote_equals_the_oracle()
    {
        var oracle = Outside.Oracle("minirocket-relevance");

        float[] votes =
        [
            .. oracle.Doubles("probability").Select((_, window) =>
                Vote([.. oracle.Items("members").Select(member => Voter(member.Ints("predictions")[window] == 1, (float)member.Double("train_accuracy")))])),
        ];

        Close.Equal(oracle.Floats("probability"), votes, 1e-6);
        Assert.Equal(oracle.Ints("prediction"), votes.Select(vote => vote > 0.5 ? 1 : 0));
    }

    [Fact]
    public void Rounding_never_takes_a_tie_over_one_half_or_a_full_vote_over_one() => Gen.Int[500, 1000].Select(right => right / 1000f).Array[5].Seeded().Sample(
        accuracies =>
        {
            Assert.InRange(Vote([.. accuracies.Select(accuracy => Voter(true, accuracy))]), 0.9999, 1);
            Assert.InRange(Vote([.. accuracies.SelectMany(accuracy => new[] { Voter(true, accuracy), Voter(false, accuracy) })]), 0.4999, 0.5);
        },
        iter: 20,
        threads: 1);

    private static DetachedMember Detached(JsonElement member) => new(
        new RocketMember([.. member.Items("channels").Select(channels => new RocketFeature(1, 0, channels.Deserialize<int[]>()!, true, 0))], [], 0, 1), member.Doubles("weights"));

    private static RocketMember Voter(bool saysSeizure, float accuracy) => new([new RocketFeature(1, 0, [0], true, 0)], [0], saysSeizure ? 1 : -1, accuracy);

    private static float Vote(RocketMember[] members)
    {
        var input = SeizureWindows.PerChannel;
        var ensemble = WeightedVote.Of(members, 1, input.WindowSamples);
        using var model = new TrainedModel(EnsembleGraph.Export(ensemble), ensemble)
            .Load(SeizureWindows.Card("vote", input, new SeizureRule { Threshold = 0.5 }));
        var score = new float[1];
        model.Score(new float[input.WindowSamples], 1, score);
        return score[0];
    }
}
