using StreamDetect.Detection;
using StreamDetect.Lsl;
using StreamDetect.Server.Settings;
using StreamDetect.Server.Streams;
using StreamDetect.Signal;

namespace StreamDetect.Cli.Tests.Streams;

public sealed class EegStreamTests
{
    private static readonly StreamInfo Good = With(new("Fp1", "uV"), new("F7", "uV"));

    [Theory]
    [InlineData("microvolts", 1)]
    [InlineData("µV", 1)]
    [InlineData("mV", 1e3)]
    [InlineData("volts", 1e6)]
    [InlineData("0", 1e6)]
    [InlineData("-3", 1e3)]
    [InlineData("-6", 1)]
    public void Units_become_microvolts(string unit, float microvolts)
    {
        var stream = Accept(With(new ChannelInfo("Cz", unit)));
        Assert.Equal(2 * microvolts, stream.ToMicrovolts([2])[0]);
        Assert.Empty(stream.Warnings);
    }

    [Fact]
    public void Only_EEG_channels_are_kept_and_doubts_are_told()
    {
        var stream = Accept(With(new("ECG", "mV"), new("Fp1", "mV", "eeg"), new("Fp2", "uV", "EOG"), new("Cz", "counts"), new("O1"), new("Trigger")));
        Assert.Equal(["Fp1", "O1"], stream.Layout.Labels);
        Assert.Equal([2000f, 5, 8000, 11], stream.ToMicrovolts([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]).ToArray());
        Assert.Equal(
            ["'Fp2' left out, as the type 'EOG' is not EEG", "'Cz' left out, as the unit 'counts' is no voltage", "'O1' taken as microvolts, as no unit is given. The Unit setting names another"],
            stream.Warnings);
    }

    [Fact]
    public void Each_unfit_stream_has_its_reason()
    {
        (StreamInfo Info, string Reason)[] cases =
        [
            (Good with { Type = "Gaze\n" }, @"its type is 'Gaze\u000a', not EEG"),
            (Good with { Format = ChannelFormat.String }, "strings"),
            (Good with { NominalRateHz = 0 }, "irregular"),
            (Good with { NominalRateHz = 50 }, "50 Hz"),
            (Good with { NominalRateHz = 30_000 }, "30000 Hz"),
            (Good with { Channels = [] }, "no channel labels"),
            (Good with { ChannelCount = 3 }, "describes 2 channels but sends 3"),
            (With(new("Ch1"), new("ECG")), "no label names an electrode such as Fp1 among 'Ch1', 'ECG'"),
            (With(new ChannelInfo("Cz", "raw")), "the unit 'raw' is no voltage"),
        ];
        Assert.All(cases, unfit => Assert.Contains(unfit.Reason, Refuse(unfit.Info), StringComparison.Ordinal));
    }

    [Fact]
    public void The_models_must_find_their_channels()
    {
        var input = new ModelInput
        {
            Montage = "Fp1-F7 F7-T7",
            Channels = ChannelMode.Fixed,
            RateHz = 128,
            Band = new Band(1, 40, 4, []),
            WindowSeconds = 10,
            HopSeconds = 1,
            Scaling = InputScaling.Microvolts,
        };
        var card = new ModelCard { Name = "pair", Task = ModelTask.Seizure, Input = input };
        Assert.Contains("there is no T7", Refuse(Good, card), StringComparison.Ordinal);
        Assert.Equal(3, Accept(With([.. Good.Channels, new("T3")]), card).Layout.Labels.Count);
    }

    [Fact]
    public void A_beds_channels_and_unit_each_replace_the_wards()
    {
        using var folder = new ScratchFolder();
        File.WriteAllText(folder.PathOf("ward.json"), """
            { "StreamDetect": { "Channels": "Fp1,-,F7", "Unit": 0.5, "Beds": [{ "Name": "Bed", "Channels": ["-", "C3", "P3"] }] } }
            """);
        var settings = DaemonSettings.Load(folder.PathOf("ward.json"));
        StreamInfo own = new("Bed", "EEG", 3, 256), other = new("Other", "EEG", 3, 256), wider = new("Other", "EEG", 4, 256);

        Assert.True(EegStream.TryCreate(own, settings.ChannelsFor(own), [], out var stream, out _));
        Assert.Equal(["C3", "P3"], stream.Layout.Labels);
        Assert.Equal([2f, 3], stream.ToMicrovolts([2, 4, 6]).ToArray());
        Assert.True(EegStream.TryCreate(other, settings.ChannelsFor(other), [], out stream, out _));
        Assert.Equal(["Fp1", "F7"], stream.Layout.Labels);
        Assert.False(EegStream.TryCreate(wider, settings.ChannelsFor(wider), [], out _, out var whyNot));
        Assert.StartsWith("the Channels setting names 3 channels, but there are 4", whyNot, StringComparison.Ordinal);
    }

    [Fact]
    public void No_map_makes_EEG_of_another_type_or_unit()
    {
        var info = With(new("1", "uV"), new("2", "uV", "ECG"), new("3", "g"));

        Assert.True(EegStream.TryCreate(info, ChannelMap.None.WithChannels("Fp1,F7,T7").WithUnit("mV"), [], out var stream, out _));
        Assert.Equal(["Fp1"], stream.Layout.Labels);
    }

    [Fact]
    public void Intracranial_channels_need_a_model_whose_card_lists_them()
    {
        var info = With(new("LA1"), new("LA2"), new("LA3"), new("G1"), new("G2"));
        var scalp = ModelFile.ReadCard(ShippedModels.Paths[0]);

        Assert.Contains("learnt only scalp EEG", Refuse(info, scalp), StringComparison.Ordinal);
        Assert.Equal(["LA1", "LA2", "LA3"], Accept(info, scalp with { Input = scalp.Input with { Montage = "LA1-LA2 LA2-LA3" } }).Layout.Labels);
        Assert.Equal(["LA1", "LA2", "LA3", "G2"], Accept(info, scalp with { Input = scalp.Input with { Montage = "stored: G2, LA1" } }).Layout.Labels);
    }

    private static StreamInfo With(params ChannelInfo[] channels) => new("Bed", "EEG", channels.Length, 256) { Channels = channels };

    private static EegStream Accept(StreamInfo info, params ModelCard[] cards)
    {
        Assert.True(EegStream.TryCreate(info, ChannelMap.None, cards, out var stream, out var whyNot), whyNot);
        return stream;
    }

    private static string Refuse(StreamInfo info, params ModelCard[] cards)
    {
        Assert.False(EegStream.TryCreate(info, ChannelMap.None, cards, out _, out var whyNot));
        return whyNot;
    }
}
