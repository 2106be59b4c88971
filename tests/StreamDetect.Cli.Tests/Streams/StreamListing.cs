using System.Text.Json;
using StreamDetect.Cli.Tests.Ward;

namespace StreamDetect.Cli.Tests.Streams;

internal static class StreamListing
{
    /// <summary>Runs <c>streams</c> until its listing is complete. It listens for a fixed time, which a loaded machine can let pass.</summary>
    public static async Task<Outcome> UntilAsync(IReadOnlyDictionary<string, string> environment, Func<Outcome, bool> isComplete, params string[] options)
    {
        Outcome outcome = null!;
        await TestWard.UntilAsync(async () =>
        {
            using var streams = new ChildProcess("streamdetect", ["streams", .. options], environment);
            outcome = await streams.WaitForExitAsync();
            Assert.True(outcome.ExitCode == 0, outcome.Error);
            return isComplete(outcome);
        });
        return outcome;
    }

    public static JsonElement[] Streams(this Outcome listing) => [.. JsonElement.Parse(listing.Output).Items("streams")];
}
