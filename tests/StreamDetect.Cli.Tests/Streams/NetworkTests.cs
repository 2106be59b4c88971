using System.Text.Json;

namespace StreamDetect.Cli.Tests.Streams;

public sealed class NetworkTests(NetworkLab lab) : IClassFixture<NetworkLab>
{
    private const int MostListings = 5;

    [Fact]
    public async Task Sources_on_two_adapters_are_both_found_by_multicast_or_broadcast_alone_and_one_by_IPv6()
    {
        await lab.OpenAsync();
        await Task.WhenAll(
            AssertFindsAsync("[multicast]\nAddressesOverride = {239.255.172.215}", "lab 10.1.0.2", "office 10.2.0.2"),
            AssertFindsAsync("[multicast]\nAddressesOverride = {255.255.255.255}", "lab 10.1.0.2", "office 10.2.0.2"),
            AssertFindsAsync("[ports]\nIPv6 = force", "six fe80::2"),
            AssertFindsAsync("", "lab 10.1.0.2", "office 10.2.0.2", "six fe80::2"));
    }

    [Fact]
    public async Task Multicast_can_be_kept_off_the_office_network()
    {
        await lab.OpenAsync();
        var before = lab.UdpCounters("office");
        await Task.WhenAll(
            AssertFindsAsync("[multicast]\nInterfaces = {10.1.0.1, fe80::1}", "lab 10.1.0.2", "six fe80::2"),
            AssertFindsAsync("[multicast]\nResolveScope = machine"),
            AssertFindsAsync("[multicast]\nResolveScope = link\nAddressesOverride = {127.0.0.1}\n[lab]\nKnownPeers = {10.3.0.2, fe80::2%to-six}", "six fe80::2", "tunnel 10.3.0.2"));
        Assert.Equal(before, lab.UdpCounters("office"));

        await AssertFindsAsync("[multicast]\nInterfaces = {10.2.0.1}", "office 10.2.0.2");
        Assert.NotEqual(before, lab.UdpCounters("office"));
    }

    [Fact]
    public async Task Seizures_arrive_over_each_card_over_IPv6_and_from_a_known_peer()
    {
        await lab.OpenAsync();
        var daemon = lab.InWard("[lab]\nKnownPeers = {10.3.0.2}", "serve", "--data", lab.PathOf("data"));
        HashSet<string> awaited = ["lab", "office", "six", "tunnel"];
        await daemon.WaitForLineAsync(line =>
        {
            awaited.RemoveWhere(bed => line.Contains("Raised Seizure", StringComparison.Ordinal) && line.Contains($" on {bed}:", StringComparison.Ordinal));
            return awaited.Count == 0;
        });
        await ChildProcess.RunAsync("/bin/sh", "-c", $"kill {daemon.Id}");
        Assert.Equal(0, (await daemon.WaitForExitAsync()).ExitCode);
    }

    // On a loaded machine a source can miss one listing. One that should be out of reach fails at once.
    private async Task AssertFindsAsync(string config, params string[] expected)
    {
        for (var listing = 1; ; listing++)
        {
            var outcome = await lab.InWard(config, "streams", "--json").WaitForExitAsync();
            Assert.True(outcome.ExitCode == 0, outcome.Error);
            string[] found = [.. JsonElement.Parse(outcome.Output).GetProperty("streams").EnumerateArray()
                .Where(stream => stream.GetProperty("monitorable").GetBoolean())
                .Select(stream => $"{stream.GetProperty("name")} {stream.GetProperty("address").GetString()!.Split('%')[0]}")];
            if (listing == MostListings || found.Length >= expected.Length || found.Except(expected).Any())
            {
                Assert.True(expected.SequenceEqual(found), $"'{config}' found [{string.Join(", ", found)}]. {outcome.Error}");
                return;
            }
        }
    }
}
