namespace StreamDetect.Signal.Tests;

public class ChannelLabelTests
{
    [Fact]
    public void Every_published_spelling_means_what_the_table_says()
    {
        var rows = File.ReadLines(Outside.Shared("formats/channel-labels.tsv")).Skip(1).Select(line => line.Split('\t')).ToArray();

        Assert.NotEmpty(rows);
        Assert.All(rows, row => Assert.Equal((row[0], row[1]), (row[0], Meaning(ChannelLabel.Parse(row[0])))));
    }

    [Theory]
    [InlineData("eeg t3-ref", "T7")]
    [InlineData("F10", "F10")]
    [InlineData("F11", "unknown")]
    [InlineData("T8-P8-1", "T8-P8")]
    [InlineData("REF1", "unknown")]
    [InlineData("LAT1", "unknown")]
    [InlineData("Fp1 Ref", "Fp1")]
    [InlineData("C3/A2", "C3")]
    [InlineData("Fp1 \u2013 F7", "Fp1-F7")]
    [InlineData("O2-A1A2", "O2")]
    [InlineData("ttp7H", "TTP7h")]
    [InlineData("O2 Sat", "unknown")]
    [InlineData("AccX", "not-eeg")]
    [InlineData("STI 014", "not-eeg")]
    [InlineData("", "not-eeg")]
    public void Labels_are_matched_whole_and_in_any_case(string label, string meaning) => Assert.Equal(meaning, Meaning(ChannelLabel.Parse(label)));

    [Fact]
    public void Amplifier_inputs_that_count_past_ten_are_not_electrodes()
    {
        var labels = ChannelLabel.ParseAll(["Fp1", .. Enumerable.Range(1, 32).Select(number => $"C{number}"), "Cz"]);

        Assert.Equal(["Fp1", "Cz"], labels.Where(label => label.IsEeg).Select(label => label.Name));
    }

    [Fact]
    public void A_full_row_of_electrodes_and_a_long_depth_lead_stay_eeg()
    {
        string[] labels = [.. Enumerable.Range(1, 10).Select(number => $"F{number}"), .. Enumerable.Range(1, 12).Select(number => $"LA{number}")];

        Assert.Equal(labels, ChannelLabel.ParseAll(labels).Select(label => label.Name));
    }

    [Theory]
    [InlineData("uV", 1.0)]
    [InlineData("\u00b5V", 1.0)]
    [InlineData("\u03bcV", 1.0)]
    [InlineData("\u0083\u00caV", 1.0)]
    [InlineData(" Microvolts ", 1.0)]
    [InlineData("MV", 1e3)]
    [InlineData("volts", 1e6)]
    [InlineData("nV", 1e-3)]
    [InlineData("bpm", null)]
    [InlineData("HRV", null)]
    [InlineData("", null)]
    public void Voltage_units_become_microvolts(string unit, double? microvolts) => Assert.Equal(microvolts, VoltageUnit.MicrovoltsPer(unit));

    [Theory]
    [InlineData(Side.Left, "T3", "FFC1h", "Fp1-F7", "C3-Cz", "Cz-C3", "FT9", "A1-T7", "C3-A2", "LA1-LA2", "lh10")]
    [InlineData(Side.Right, "T4", "TPP10h", "FT10", "P8-O2", "Cz-C4", "T8-A2", "O2-M1", "RA1-RA3", "RH1-REF")]
    [InlineData(Side.Both, "CZ", "Fz-Cz", "Cz-A1", "FT9-FT10", "LA1-RA1")]
    [InlineData(null, "ECG", "X1")]
    public void A_channel_lies_on_a_side(Side? side, params string[] labels) => Assert.All(labels, label => Assert.Equal(side, ChannelLabel.Parse(label).Side));

    private static string Meaning(ChannelLabel label) => label.Kind switch
    {
        LabelKind.NotEeg => "not-eeg",
        LabelKind.Unknown => "unknown",
        LabelKind.Depth => "depth",
        _ => label.Name!,
    };
}
