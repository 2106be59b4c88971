using StreamDetect.Signal;

namespace StreamDetect.Detection.Tests;

public class ModelCardTests
{
    private const string Card = """
        {
          "formatVersion": 1, "name": "ward", "task": "seizure",
          "input": {
            "montage": "C3-P3, C4-P4", "channels": "fixed", "rateHz": 128, "windowSeconds": 10, "hopSeconds": 2.5, "scaling": "zScore",
            "band": { "lowHz": 1, "highHz": 30, "order": 4, "notchHz": [50] }
          },
          "seizure": { "threshold": 0.5, "sensitivities": { "high": 0.25 } }
        }
        """;

    [Fact]
    public void A_version_1_card_reads_and_survives_a_round_trip()
    {
        var card = ModelCard.FromJson(ModelCard.FromJson("\ufeff" + Card).ToJson());

        Assert.Equal((2, 1280, 320, InputScaling.ZScore), (card.Input.CountGraphChannels(), card.Input.WindowSamples, card.Input.HopSamples, card.Input.Scaling));
        Assert.Equal((0.5, 0.25), (card.Seizure!.ThresholdFor(null), card.Seizure.ThresholdFor("High")));
    }

    [Theory]
    [InlineData("\"formatVersion\": 1,", "\"formatVersion\": 2, \"novelty\": 1,", "formatVersion is 2")]
    [InlineData("\"formatVersion\": 1,", "", "formatVersion is missing")]
    [InlineData("\"hopSeconds\"", "\"hopSecs\"", "hopSecs")]
    [InlineData("2.5", "11", "input.hopSeconds is 11")]
    [InlineData("C4-P4", "C4-Q4", "'C4-Q4'")]
    [InlineData("0.5,", "5,", "seizure.threshold is 5")]
    [InlineData("\"task\": \"seizure\"", "\"task\": \"spike\"", "'spike' section")]
    [InlineData("zScore", "volts", "input.scaling")]
    [InlineData(", \"notchHz\": [50]", "", "notchHz")]
    public void A_fault_in_a_card_is_named(string right, string wrong, string mention) => Assert.Contains(
        mention,
        Assert.Throws<StreamDetectException>(() => ModelCard.FromJson(Card.Replace(right, wrong, StringComparison.Ordinal))).Message,
        StringComparison.Ordinal);
}
