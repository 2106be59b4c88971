namespace StreamDetect.Signal.Tests;

public class NeighbourTests
{
    [Theory]
    [InlineData("TP9 AF7 AF8 TP10", "AF7-TP9 AF8-TP10")]
    [InlineData("C3 Cz C4", "C3-Cz Cz-C4")]
    [InlineData("FC3 CP3 PO3 FC4 CP4 PO4", "CP3-PO3 CP4-PO4 FC3-CP3 FC4-CP4")]
    [InlineData("FFC5h CCP5h FFC6h CCP6h", "FFC5h-CCP5h FFC6h-CCP6h")]
    [InlineData("C3 P3 FC4 CP4", "C3-P3 FC4-CP4")]
    [InlineData("LA1 LA2 LA3 LA5 LH4 RA9 RA10", "LA1-LA2 LA2-LA3 RA9-RA10")]
    [InlineData("LA2-LA1 LA2-LA3", "LA1-LA2 LA2-LA3")]
    [InlineData("Fp1 Fp2 O1 O2", "")]
    [InlineData("C3-M2 Cz-M1 A1 A2", "")]
    public void Neighbours_stand_in_where_the_montage_falls_short(string labels, string pairs)
    {
        var derivation = Derive(labels.Split(' '));

        Assert.Equal(pairs, string.Join(' ', derivation.Channels.Order(StringComparer.Ordinal)));
        Assert.Equal(derivation.Channels, Derive([.. Enumerable.Reverse(labels.Split(' '))]).Channels);
    }

    [Theory]
    [InlineData("AF3 F7 F3 FC5 T7 P7 O1 O2 P8 T8 FC6 F4 F8 AF4", 6)]
    [InlineData("Fp1 Fp2 C3 C4 P7 P8 O1 O2", 2)]
    [InlineData("Fp1 F7 T3 T5 O1 Fp2 F8 T4 T6 O2", 8)]
    public void A_headband_with_enough_of_the_montage_keeps_to_it(string labels, int pairs)
    {
        var channels = Derive(labels.Split(' ')).Channels;

        Assert.Equal(pairs, channels.Count);
        Assert.Empty(channels.Except(Montage.DoubleBanana.Channels));
    }

    [Fact]
    public void A_montage_may_take_any_labels_as_stored()
    {
        var layout = new SignalLayout(["EEG LA1-REF", "G2", "Grid 1", "C3-P3"], 256);
        var derivation = Derivation.Of(Montage.Parse("stored: grid 1, LA1, G7"), layout.Labels, 22, 2);

        Assert.Equal([3f, 1f], Paths.Run(new SignalPath(layout, derivation, Paths.NoBand, 256), [1, 2, 3, 4]));
        Assert.Equal("there is no G7", derivation.DescribeMissing());
        Assert.Equal(["LA1", "LA2"], Montage.Parse("la1 la2").StoredLabels);
        Assert.Throws<StreamDetectException>(() => Montage.Parse("stored: G1, ECG"));
    }

    [Theory]
    [InlineData("t3-t5 c3-p3", "T7-P7, C3-P3")]
    [InlineData("stored: C3,Grid 3", "stored: C3, Grid 3")]
    [InlineData("LA1 LA2-LA3", "LA1, LA2-LA3")]
    public void A_montage_is_written_as_it_reads_back(string given, string written)
    {
        Assert.Equal(written, Montage.Parse(given).ToString());
        Assert.Equal(written, Montage.Parse(written).ToString());
    }

    private static Derivation Derive(string[] labels) => Derivation.Of(Montage.DoubleBanana, labels, fillUpTo: 22, needed: 2);
}
