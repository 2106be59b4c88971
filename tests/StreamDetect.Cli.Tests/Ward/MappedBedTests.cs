using StreamDetect.Cli.Tests.Intake;
using StreamDetect.Cli.Tests.Streams;
using StreamDetect.V1;

namespace StreamDetect.Cli.Tests.Ward;

public sealed class MappedBedTests : WardTest
{
    [Fact]
    public async Task A_device_that_misstates_labels_and_unit_is_analysed_once_its_bed_says_what_they_are()
    {
        var config = Ward.Folder.Write(
            "ward.json", """{ "StreamDetect": { "Beds": [{ "Name": "mapped", "Channels": "Fp1,F7,T7,-", "Unit": "mV" }, { "Name": "unmapped" }] } }""");
        var (mapped, _) = (Ward.Own(new Amplifier("mapped", Ward.Lsl, "X1 X2 X3 X4")), Ward.Own(new Amplifier("unmapped", Ward.Lsl, "X1 X2 X3 X4")));
        await Ward.ServeAsync("--config", config);

        await mapped.SendAsync(15, microvolts: 0.02f);
        var analysed = await Ward.AnalysedAsync("mapped", 15);
        var refused = await Ward.BedAsync("unmapped", bed => bed.State == BedState.NotAnalysed);
        var streams = (await StreamListing.UntilAsync(Ward.Variable, listing => listing.Streams().Length >= 2, "--json", "--config", config)).Streams();

        Assert.Equal(["Fp1-F7", "F7-T7"], analysed.Channels);
        Assert.NotNull(analysed.Burden);
        Assert.Contains("Channels", refused.Problem, StringComparison.Ordinal);
        Assert.Equal([true, false], streams.Select(stream => stream.GetProperty("monitorable").GetBoolean()));
    }
}
