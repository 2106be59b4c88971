using StreamDetect.Cli.Ward;

namespace StreamDetect.Cli.Tests.Streams;

public sealed class SimulatedReplayTests : StreamTest
{
    [Fact]
    public async Task The_demos_bed_plays_under_a_name_that_says_simulated_until_a_signal()
    {
        using var replay = Start("replay", "--simulate", "2", "--speed", "20", "--wait");
        var (info, values, _) = await ReceiveAsync(enough: 256);
        await replay.SignalAsync("TERM");

        using var bed = DemoCommand.Simulated(1).Open();
        var expected = new float[256 * info.ChannelCount];
        Assert.Equal(256, bed.Read(expected).Frames);
        Assert.Equal(expected, values.Take(expected.Length));
        Assert.Equal(("simulated-2", "EEG", 0), (info.Name, info.Type, (await replay.WaitForExitAsync()).ExitCode));
    }

    [Theory]
    [InlineData("either a RECORDING or --simulate")]
    [InlineData("either a RECORDING or --simulate", "night.edf", "--simulate", "1")]
    [InlineData("from 1 to 1000", "--simulate", "0")]
    [InlineData("'one'", "--simulate", "one")]
    public async Task Anything_but_one_source_is_a_wrong_call(string mention, params string[] arguments)
    {
        var outcome = await RunAsync(["replay", .. arguments]);

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(mention, outcome.Error, StringComparison.Ordinal);
    }
}
