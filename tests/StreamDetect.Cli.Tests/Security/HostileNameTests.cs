using System.Text.Json;
using StreamDetect.Cli.Tests.Streams;
using StreamDetect.Cli.Tests.Ward;
using StreamDetect.Recordings;

namespace StreamDetect.Cli.Tests.Security;

public sealed class HostileNameTests : WardTest
{
    private const string Name = "../../up \u001b[2J\a\r\nforged 1\u009b\u202e\u2067\u200f \"q' \\ {0}{Bed} %s [red]";
    private const string Shown = @"../../up \u001b[2J\u0007\u000d\u000aforged 1\u009b\u202e\u2067\u200f ""q' \ {0}{Bed} %s [red]";

    [Fact]
    public async Task A_hostile_stream_name_stays_text_everywhere()
    {
        await Ward.ServeAsync();
        var watch = Ward.Start("watch", "--from", "0", "--server", Ward.Server.ToString());
        var player = Ward.Offer(Name, () => new SimulatedEeg(TestWard.Seizures(60, 10)), sourceId: Name);
        var (table, json) = (ListAsync(), ListAsync("--json"));
        var (listed, listedAsJson) = ((await table).Output, (await json).Output);
        await player.PlayAsync(cancellation: Cancel);
        await watch.WaitForLineAsync(line => line.Contains("seizure alarm raised", StringComparison.Ordinal));
        await Ward.Daemon.WaitForLineAsync(line => line.Contains("Raised Seizure", StringComparison.Ordinal));
        var metrics = await Ward.Http.GetStringAsync("metrics", Cancel);

        Assert.All([Ward.Daemon.Error, watch.Output, listed], text => Assert.Contains(Shown, text, StringComparison.Ordinal));
        Assert.Equal(Name, JsonElement.Parse(listedAsJson).Items("streams").Single().Text("name"));
        Assert.Contains("""streamdetect_samples_total{bed="../../up \\u001b[2J\\u0007\\u000d\nforged 1\\u009b\\u202e\\u2067\\u200f \"q' \\ {0}{Bed} %s [red]"}""", metrics, StringComparison.Ordinal);
        Assert.All([Ward.Daemon.Error, watch.Output, watch.Error, listed, listedAsJson, metrics], text =>
        {
            Assert.DoesNotContain(text, "\u001b\a\r\u009b\u202e\u2067\u200f".Contains);
            Assert.DoesNotContain("\nforged", text, StringComparison.Ordinal);
        });
        Assert.DoesNotContain(Directory.EnumerateFileSystemEntries(Ward.Folder.Root, "*", SearchOption.AllDirectories), path => path.Contains("forged", StringComparison.Ordinal));
    }

    private Task<Outcome> ListAsync(params string[] options) =>
        StreamListing.UntilAsync(Ward.Variable, listing => !listing.Error.Contains("No LSL stream answered", StringComparison.Ordinal), options);
}
