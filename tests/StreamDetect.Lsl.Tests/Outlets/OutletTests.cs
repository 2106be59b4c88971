using System.Net;
using System.Net.NetworkInformation;

namespace StreamDetect.Lsl.Tests.Outlets;

public sealed class OutletTests : LoopbackTest
{
    // 40 MB in all, which is more than the sockets' own buffers hold.
    private const int Channels = 100, ChunkSamples = 100, Chunks = 1000;
    private static readonly StreamInfo Wide = Eeg with { ChannelCount = Channels };
    private static readonly OutletOptions Small = new() { MaxBuffered = TimeSpan.FromSeconds(2) };

    [Fact]
    public async Task Waiting_for_an_inlet_ends_on_a_subscription_and_not_on_a_description()
    {
        var outlet = Offer(Eeg);
        var waiting = outlet.WaitForInletAsync(Patience);
        await StreamInlet.DescribeAsync(outlet.Info, cancellation: Patience);
        Assert.False(waiting.IsCompleted);

        var inlet = await ConnectAsync(outlet.Info);
        await waiting;
        Assert.Equal(1, outlet.InletCount);
        inlet.Dispose();
        while (outlet.InletCount > 0)
        {
            await Task.Delay(10, Patience);
        }
    }

    [Fact]
    public async Task An_overflow_drops_the_oldest_samples_counts_them_and_shows_in_the_stamps()
    {
        var outlet = Offer(Wide, Small);
        var inlet = await ConnectAsync(outlet.Info);
        for (var chunk = 0; chunk < Chunks; chunk++)
        {
            outlet.Push<float>(Chunk(chunk), chunk * ChunkSamples / 256.0);
        }

        var reading = ReadToEndAsync<float>(inlet);
        await outlet.CloseAsync(Patience);
        var (values, stamps) = await reading;
        Assert.True(outlet.DroppedSamples > 0);
        Assert.Equal(Chunks * ChunkSamples, stamps.Length + outlet.DroppedSamples);
        Assert.Equal(stamps.Select((_, sample) => values[sample * Channels] / 256.0), stamps);
        Assert.Equal((Chunks * ChunkSamples) - 1, values[^1]);
    }

    [Fact]
    public async Task Back_pressure_holds_the_sender_and_drops_nothing()
    {
        var outlet = Offer(Wide, Small);
        StreamInlet[] inlets = [await ConnectAsync(outlet.Info), await ConnectAsync(outlet.Info)];
        var pushing = PushAllAsync(outlet);
        Assert.NotSame(pushing, await Task.WhenAny(pushing, Task.Delay(300, Patience)));

        var reads = await Task.WhenAll(inlets.Select(inlet => ReadToEndAsync<float>(inlet)));
        await pushing;
        Assert.All(reads, read => Assert.Equal(Enumerable.Range(0, Chunks * ChunkSamples).Select(sample => sample / 256.0), read.Stamps));
        Assert.Equal(0, outlet.DroppedSamples);
    }

    [Fact]
    public async Task An_inlet_that_stops_reading_is_disconnected_and_counted()
    {
        var outlet = Offer(Wide, Small with { StallTimeout = TimeSpan.FromSeconds(0.2) });
        await ConnectAsync(outlet.Info);
        await PushAllAsync(outlet);
        Assert.True(outlet.DroppedSamples > 0);
    }

    [Fact]
    public async Task Machine_scope_binds_to_loopback_only()
    {
        await ConnectAsync(Offer(Eeg).Info);
        var system = IPGlobalProperties.GetIPGlobalProperties();

        // The kernel's tables are read in pieces, so other sockets that come or go can hide or double a line.
        HashSet<(string Protocol, IPEndPoint End)> bound = [];
        while (bound.Count < 3 && !Patience.IsCancellationRequested)
        {
            bound.UnionWith(Ours("udp", system.GetActiveUdpListeners()).Concat(Ours("tcp", system.GetActiveTcpListeners())));
        }

        Assert.Equal(["127.0.0.1", "127.0.0.1", "127.0.0.1"], bound.Select(socket => socket.End.Address.ToString()));

        IEnumerable<(string, IPEndPoint)> Ours(string protocol, IPEndPoint[] ends) =>
            ends.Where(end => end.Port == Config.MulticastPort || Config.Ports.Contains(end.Port)).Select(end => (protocol, end));
    }

    [Fact]
    public void A_full_range_is_an_error_when_random_ports_are_forbidden()
    {
        var strict = Config with { PortRange = 1, AllowRandomPorts = false };
        Own(new StreamOutlet(Eeg, strict));
        Assert.Contains("PortRange", Assert.Throws<LslException>(() => new StreamOutlet(Eeg, strict)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void An_outlet_that_nobody_could_find_is_an_error()
    {
        Udp(Config.MulticastPort);
        Udp(Config.BasePort);
        Assert.Contains("all in use", Assert.Throws<LslException>(() => new StreamOutlet(Eeg, Config with { PortRange = 1 })).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Part_of_a_sample_or_a_push_after_closing_is_refused()
    {
        var outlet = Offer(Eeg);
        Assert.Throws<ArgumentException>(() => outlet.Push<float>([1, 2], 0));
        outlet.Dispose();
        Assert.Throws<ObjectDisposedException>(() => outlet.Push<float>([1, 2, 3], 0));
    }

    private static float[] Chunk(int index) => [.. Enumerable.Range(0, ChunkSamples * Channels).Select(i => (float)((index * ChunkSamples) + (i / Channels)))];

    private async Task PushAllAsync(StreamOutlet outlet)
    {
        var values = Chunk(0);
        for (var chunk = 0; chunk < Chunks; chunk++)
        {
            await outlet.PushAsync<float>(values, chunk * ChunkSamples / 256.0, Patience);
        }

        await outlet.FlushAsync(Patience);
        await outlet.CloseAsync(Patience);
    }
}
