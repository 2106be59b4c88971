namespace StreamDetect.Lsl.Tests.Inlets;

public sealed class InletTests : LoopbackTest
{
    [Theory]
    [InlineData(ChannelFormat.Float32)]
    [InlineData(ChannelFormat.Double64)]
    [InlineData(ChannelFormat.Int8)]
    [InlineData(ChannelFormat.Int16)]
    [InlineData(ChannelFormat.Int32)]
    [InlineData(ChannelFormat.Int64)]
    public async Task Every_numeric_format_arrives_as_floats(ChannelFormat format)
    {
        var outlet = Offer(Eeg with { Format = format, Channels = [new("Fp1", "uV", "EEG"), new("Cz"), new("O1")] });
        var inlet = await ConnectAsync(await new StreamResolver(Config).FindAsync(cancellation: Patience));
        var reading = ReadToEndAsync<float>(inlet);
        float[] sent = [.. Enumerable.Range(0, 90_000).Select(i => (i % 255) - 127f)];
        outlet.Push<float>(sent, 100);
        await outlet.CloseAsync(Patience);

        var (values, stamps) = await reading;
        Assert.Equal(sent, values);
        Assert.Equal(Enumerable.Range(0, 30_000).Select(i => 100 + (i / 256.0)), stamps);
        Assert.Equal(outlet.Info.Channels, inlet.Info.Channels);
    }

    [Fact]
    public async Task Strings_larger_than_the_buffer_arrive()
    {
        var outlet = Offer(new StreamInfo("Notes", "Markers", 2, 0, ChannelFormat.String));
        var reading = ReadStringsToEndAsync(await ConnectAsync(outlet.Info));
        string[] sent = ["µV\0", new('x', 300_000)];
        outlet.PushStrings(sent, 7);
        await outlet.CloseAsync(Patience);
        Assert.Equal(sent, (await reading).Values);
    }

    [Fact]
    public async Task A_cancelled_read_loses_nothing()
    {
        var outlet = Offer(Eeg);
        var inlet = await ConnectAsync(outlet.Info);
        using var stop = new CancellationTokenSource();
        var pending = inlet.ReadAsync<float>(new float[3], new double[1], stop.Token).AsTask();
        await stop.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => pending);

        var reading = ReadToEndAsync<float>(inlet);
        outlet.Push<float>([1, 2, 3, 4, 5, 6], [9.0, 8.0]);
        await outlet.CloseAsync(Patience);
        var (values, stamps) = await reading;
        Assert.Equal([1f, 2, 3, 4, 5, 6], values);
        Assert.Equal([9.0, 8.0], stamps);
    }

    [Fact]
    public async Task A_twin_on_the_same_port_is_never_taken_for_the_stream()
    {
        var first = Offer(Eeg with { SourceId = "amp" });
        var inlet = await ConnectAsync(first.Info);
        first.Dispose();
        var twin = Offer(Eeg with { SourceId = "amp" });

        Assert.Empty((await ReadToEndAsync<float>(inlet)).Values);
        var fault = await Assert.ThrowsAsync<LslException>(() => ConnectAsync(first.Info with { V4Ports = twin.Info.V4Ports }));
        Assert.Contains("another stream", fault.Message, StringComparison.Ordinal);
        Assert.Equal(0, twin.InletCount);
    }

    [Fact]
    public async Task The_offset_to_our_own_clock_is_within_half_the_round_trip()
    {
        var offset = await (await ConnectAsync(Offer(Eeg).Info)).WaitForClockAsync(Patience);
        Assert.InRange(Math.Abs(offset.CorrectionSeconds), 0, (offset.RoundTripSeconds / 2) + 1e-8);
    }

    [Fact]
    public async Task A_buffer_that_cannot_hold_a_sample_is_refused()
    {
        var inlet = await ConnectAsync(Offer(Eeg).Info);
        await Assert.ThrowsAsync<ArgumentException>(async () => await inlet.ReadAsync<float>(new float[2], new double[1], Patience));
        await Assert.ThrowsAsync<InvalidOperationException>(async () => await inlet.ReadStringsAsync(new string[3], new double[1], Patience));
    }
}
