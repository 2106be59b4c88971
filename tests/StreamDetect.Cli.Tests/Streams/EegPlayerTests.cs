using StreamDetect.Lsl;
using StreamDetect.Recordings;
using StreamDetect.Server.Streams;
using StreamDetect.Signal;

namespace StreamDetect.Cli.Tests.Streams;

public sealed class EegPlayerTests : StreamTest
{
    private const double RateHz = 250;

    [Theory]
    [InlineData(20, 1000)]
    [InlineData(1e9, 2_000_000)]
    public async Task Every_sample_arrives_at_its_own_time_whatever_the_speed(double speed, int frames)
    {
        using var player = new EegPlayer(() => new Counter(frames, gapAt: 333), new PlayerOptions("Bed") { Speed = speed, WaitForInlet = true }, Config);
        var done = 0.0;
        var playing = player.PlayAsync(share => done = share, Patience);
        var (_, values, stamps) = await ReceiveAsync();
        await playing;

        Assert.True(values.SequenceEqual(Enumerable.Range(0, frames).Select(frame => (float)frame)));
        Close.Equal(values.Select(frame => (frame / RateHz) + (frame >= 333 ? Counter.GapSeconds : 0)), stamps.Select(stamp => stamp - stamps[0]), 1e-5);
        Assert.Equal(1, done, 1e-6);
    }

    [Fact]
    public async Task No_sample_is_sent_before_its_time()
    {
        using var player = new EegPlayer(() => new Counter(125), new PlayerOptions("Bed") { WaitForInlet = true }, Config);
        List<(double Share, double At)> pushes = [];
        var playing = player.PlayAsync(share => pushes.Add((share, LslClock.Now)), Patience);
        var (_, _, stamps) = await ReceiveAsync();
        await playing;
        Assert.Equal(25, pushes.Count);
        Assert.All(pushes, push => Assert.True(push.At >= stamps[0] + (push.Share * 0.5) - 1e-6));
    }

    [Fact]
    public async Task A_loop_starts_again_without_a_gap()
    {
        using var player = new EegPlayer(() => new Counter(101), new PlayerOptions("Bed") { Speed = 50, Loop = true, WaitForInlet = true }, Config);
        using var stop = new CancellationTokenSource();
        var playing = player.PlayAsync(cancellation: stop.Token);
        var (_, values, stamps) = await ReceiveAsync(enough: 350);
        await stop.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => playing);

        Assert.Equal(Enumerable.Range(0, 350).Select(frame => frame % 101f), values.Take(350));
        Close.Equal(stamps.Select((_, frame) => frame / RateHz), stamps.Select(stamp => stamp - stamps[0]), 1e-5);
    }

    [Fact]
    public async Task A_loop_of_nothing_ends()
    {
        var opened = 0;
        using var player = new EegPlayer(() => new Counter(0, gapAt: ++opened), new PlayerOptions("Bed") { Loop = true }, Config);
        await player.PlayAsync(cancellation: Patience);
        Assert.Equal(1, opened);
    }

    private sealed class Counter(int total, int gapAt = int.MaxValue) : IEegSource
    {
        public const double GapSeconds = 3;
        private int next;

        public SignalLayout Layout { get; } = new(["Cz"], RateHz);

        public TimeSpan? Duration => TimeOf(total);

        public EegBlock Read(Span<float> frames)
        {
            var block = new EegBlock(Math.Min(frames.Length, Math.Min(total, next < gapAt ? gapAt : total) - next), TimeOf(next), next == gapAt);
            foreach (ref var value in frames[..block.Frames])
            {
                value = next++;
            }

            return block;
        }

        public void Dispose()
        {
        }

        private TimeSpan TimeOf(int frame) => Layout.TimeOf(frame) + TimeSpan.FromSeconds(frame >= gapAt ? GapSeconds : 0);
    }
}
