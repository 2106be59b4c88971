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

    [Fact]
    public void A_whole_number_may_be_written_as_Python_writes_a_float() =>
        Assert.Equal(ModelCard.FromJson(Card).ToJson(), ModelCard.FromJson(Card.Replace(": 1,", ": 1.0,", StringComparison.Ordinal).Replace(": 4,", ": 4.0,", StringComparison.Ordinal)).ToJson());

    [Theory]
    [InlineData("2.5", "\"2,5\"")]
    [InlineData("128", "\" 128 \"")]
    [InlineData("\"order\": 4", "\"ORDER\": \"4\" /* steep */")]
    [InlineData("[50]", "50,")]
    [InlineData("[50]", "[\"50\"]")]
    [InlineData("zScore", "Z-score")]
    public void A_card_may_be_written_as_people_write(string plain, string typed) =>
        Assert.Equal(ModelCard.FromJson(Card).ToJson(), ModelCard.FromJson(Card.Replace(plain, typed, StringComparison.Ordinal)).ToJson());

    [Theory]
    [InlineData("2.5", "2,5", "line 4: a number takes a decimal point")]
    [InlineData("128", "\"1,024\"", "rateHz: '1,024' can be read two ways")]
    [InlineData("[50]", "\"50,60\"", "notchHz: '50,60' may be one number or several")]
    [InlineData("2.5", "\"\"", "hopSeconds: it must be a number")]
    [InlineData("\"formatVersion\": 1,", "\"formatVersion\": 2, \"novelty\": 1,", "formatVersion is 2")]
    [InlineData("\"formatVersion\": 1,", "", "formatVersion is missing")]
    [InlineData("\"hopSeconds\"", "\"hopSecs\"", "hopSecs: there is no such key")]
    [InlineData("2.5", "11", "input.hopSeconds is 11")]
    [InlineData("C4-P4", "C4-Q4", "'C4-Q4'")]
    [InlineData("0.5,", "5,", "seizure.threshold is 5")]
    [InlineData("\"task\": \"seizure\"", "\"task\": \"spike\"", "'spike' section")]
    [InlineData("\"order\": 4", "\"order\": 4.5", "order: it must be a whole number")]
    [InlineData("zScore", "volts", "input.scaling: it must be one of microvolts, zScore")]
    [InlineData(", \"notchHz\": [50]", "", "input.band.notchHz is missing")]
    public void A_fault_in_a_card_is_named(string right, string wrong, string mention) => Assert.Contains(
        mention,
        Assert.Throws<StreamDetectException>(() => ModelCard.FromJson(Card.Replace(right, wrong, StringComparison.Ordinal))).Message,
        StringComparison.Ordinal);
}
