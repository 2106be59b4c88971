namespace StreamDetect.Signal.Tests;

public class DerivationTests
{
    [Theory]
    [InlineData("Fp1-F7", "F7,Fp1", new[] { 2f, 7f }, 5)]
    [InlineData("Fp1-F7", "EEG FP1-REF,F7", new[] { 7f, 2f }, 5)]
    [InlineData("Fp1-F7", "FP1-F7", new[] { 5f }, 5)]
    [InlineData("T7-P7", "P7-T7", new[] { 5f }, -5)]
    [InlineData("T7-P7", "T5-T3,T3-T5,T7-P7", new[] { 1f, 2f, 3f }, 2)]
    [InlineData("T8-A2", "T4-A2", new[] { 5f }, 5)]
    [InlineData("Fp1-F7", "Fp1-Pz,F7-Pz", new[] { 7f, 2f }, 5)]
    [InlineData("LA1-LA2", "la2,LA1", new[] { 2f, 7f }, 5)]
    public void A_channel_is_its_first_electrode_less_its_second(string channel, string labels, float[] frame, float expected)
    {
        var layout = new SignalLayout(labels.Split(','), 256);
        var path = new SignalPath(layout, Derivation.Of(Montage.Parse(channel), layout.Labels), Paths.NoBand, 256);

        Assert.Equal([expected], Paths.Run(path, frame));
    }

    [Fact]
    public void Electrodes_against_different_references_are_never_subtracted()
    {
        var derivation = Derivation.Of(Montage.Parse("C3-C4"), ["C3-M2", "C4-M1"]);

        Assert.Empty(derivation.Channels);
        Assert.Equal("the electrodes of C3-C4 share no reference", derivation.DescribeMissing());
    }

    [Fact]
    public void Missing_electrodes_cost_their_own_channels_and_are_named()
    {
        string[] labels = [.. Montage.DoubleBanana.Channels.SelectMany(channel => channel.Split('-')).Except(["Fz", "Pz"])];

        var derivation = Derivation.Of(Montage.DoubleBanana, labels);

        Assert.Equal(16, derivation.Channels.Count);
        Assert.Equal(["Fz", "Pz"], derivation.MissingElectrodes);
        Assert.Equal(20, Derivation.Of(Montage.Tcp20, labels).Channels.Count);
    }

    [Fact]
    public void Stored_pairs_outside_the_montage_are_added_once_when_asked()
    {
        string[] labels = ["T7-P7", "P7-T7", "T7-FT9", "T7-FT9", "ECG", "Fpz-Cz"];

        Assert.Equal(["T7-P7"], Derivation.Of(Montage.DoubleBanana, labels).Channels);
        Assert.Equal(["T7-P7", "T7-FT9", "Fpz-Cz"], Derivation.Of(Montage.DoubleBanana, labels, fillUpTo: 22).Channels);
        Assert.Equal(["T7-P7", "T7-FT9"], Derivation.Of(Montage.DoubleBanana, labels, fillUpTo: 2).Channels);
    }

    [Fact]
    public void The_named_montages_have_their_published_order()
    {
        Assert.Equal(
            "Fp1-F7 F7-T7 T7-P7 P7-O1 Fp1-F3 F3-C3 C3-P3 P3-O1 Fp2-F4 F4-C4 C4-P4 P4-O2 Fp2-F8 F8-T8 T8-P8 P8-O2 Fz-Cz Cz-Pz",
            string.Join(' ', Montage.Parse("double-banana").Channels));
        Assert.Equal(["P8-O2", "A1-T7", "T7-C3", "C3-Cz", "Cz-C4", "C4-T8", "T8-A2", "Fp1-F3"], Montage.Parse("TCP-22").Channels.Skip(7).Take(8));
    }

    [Theory]
    [InlineData("Fp1")]
    [InlineData("Fp1-X9")]
    [InlineData("T3-T7")]
    public void A_montage_channel_that_is_no_pair_is_named(string channel) =>
        Assert.Contains($"'{channel}'", Assert.Throws<StreamDetectException>(() => Montage.Parse($"C3-P3, {channel}")).Message, StringComparison.Ordinal);
}
