namespace StreamDetect.Signal.Tests;

public class ChannelMapTests
{
    [Theory]
    [InlineData("Fp1, t3 ,-,ECG", ",,,", "Fp1,T7,,")]
    [InlineData("Fp1,F7,-", "Ch1,Fp1-F7 X,Trigger", "Fp1,F7,")]
    [InlineData("e22=Fp1,Cz=-", "E22,E23,Cz,O1", "Fp1,,,O1")]
    [InlineData("T7=T8,T8=T7", "EEG T3-REF,EEG T4-REF", "T8,T7")]
    [InlineData("AUX1=O2", "O1,AUX1", "O1,O2")]
    public void Channels_are_named_in_order_or_by_label(string map, string labels, string names) =>
        Assert.Equal(names, string.Join(',', Apply(map, labels.Split(',')).Select(channel => channel.Meaning.Name)));

    [Theory]
    [InlineData("Fp1,F7", "1,2,3", "names 2 channels, but there are 3")]
    [InlineData("Fp1,,F7", "1,2,3", "empty label")]
    [InlineData("Fpl,F7", "1,2", "'Fpl', which is no electrode")]
    [InlineData("T3,T7", "1,2", "gives T7 to two channels")]
    [InlineData("X1=T3", "X1,T7", "gives T7 to both 'X1' and 'T7'")]
    [InlineData("X9=T3", "X1", "no channel has that label")]
    [InlineData("X1=T3", "X1,X1", "2 channels have that label")]
    [InlineData("X1=T3,x1=T4", "X1", "names 'X1' twice")]
    [InlineData("X1=T3,T4", "X1,X2", "mixes two forms")]
    [InlineData("Fp1,F7", "1,ECG", "but it is labelled 'ECG'")]
    [InlineData("Fp1,F7", "F7,Fp1", "but it is labelled 'F7'")]
    public void A_map_that_does_not_fit_is_refused(string map, string labels, string why) =>
        Assert.Contains(why, Assert.Throws<FormatException>(() => Apply(map, labels.Split(','))).Message, StringComparison.Ordinal);

    [Fact]
    public void A_renamed_electrode_keeps_its_reference() => Assert.Equal("C4-M2", Apply("C3=C4", ["C3-M2"])[0].Label);

    [Fact]
    public void A_numbered_cap_gives_only_the_inputs_that_are_mapped_even_with_some_missing()
    {
        string[] cap = [.. "ABCD".SelectMany(bank => Enumerable.Range(1, 32).Where(number => number != 6).Select(number => $"{bank}{number}"))];

        Assert.Equal(["Cz", "Fp1"], Apply("A1=Cz,C29=Fp1", cap).Select(channel => channel.Meaning.Name).OfType<string>());
    }

    [Theory]
    [InlineData("mV", 1e3)]
    [InlineData("0.02235", 0.02235)]
    [InlineData("0", null)]
    [InlineData("-6", null)]
    [InlineData("NaN", null)]
    [InlineData("0,5", null)]
    public void A_unit_is_a_voltage_or_the_microvolts_in_a_count(string text, double? microvolts)
    {
        double? read = null;
        var fault = Record.Exception(() => read = ChannelMap.None.WithUnit(text).MicrovoltsPerValue);

        Assert.Equal((microvolts, microvolts is null), (read, fault is FormatException));
    }

    private static NamedChannel[] Apply(string map, string[] labels) =>
        ChannelMap.None.WithChannels(map).Apply([.. labels.Zip(ChannelLabel.ParseAll(labels), (label, meaning) => new NamedChannel(label, meaning))]);
}
