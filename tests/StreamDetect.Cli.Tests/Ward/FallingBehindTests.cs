using System.Buffers;
using StreamDetect.Recordings;
using StreamDetect.Server.Beds;
using StreamDetect.Server.Hosting;

namespace StreamDetect.Cli.Tests.Ward;

public sealed class FallingBehindTests : WardTest
{
    [Fact]
    public async Task Analysis_that_is_over_three_seconds_behind_says_so_until_it_has_caught_up_and_only_a_hang_is_a_stall()
    {
        var clock = new SteppedClock();
        await using var ward = new InProcessWard(Ward.Folder.Root, TimeProvider.System);
        using var eeg = new SimulatedEeg(new());
        var analysis = new StreamAnalysis("bed-1", eeg.Layout, new("stay", clock), ward.Services with { Clock = clock });
        var values = 12 * 256 * eeg.Layout.Labels.Count;
        var buffer = ArrayPool<float>.Shared.Rent(values);
        eeg.Read(buffer.AsSpan(0, values));
        analysis.ExpectWindows();

        // Analysis reads the clock at each window, so a clock that does not answer stands in for a slow model.
        var stalled = clock.StallNextReader();
        await analysis.Queue.WriteAsync(new Chunk(buffer, values, TimeSpan.Zero, TimeSpan.FromSeconds(12), FollowsGap: true, ReceivedAt: 0), Cancel);
        await stalled.WaitAsync(Cancel);
        clock.Now = TimeSpan.FromSeconds(2.9);
        var early = analysis.Problem;
        clock.Now = TimeSpan.FromSeconds(3.1);
        var late = analysis.Problem;
        var (whenLate, whenHung) = (HasStalledAfter(0), HasStalledAfter(60));
        clock.Resume();
        await TestWard.UntilAsync(() => Task.FromResult(analysis is { HasScored: true, Problem: null }));
        var whenLost = HasStalledAfter(60);
        Array.Clear(buffer = ArrayPool<float>.Shared.Rent(values));
        await analysis.Queue.WriteAsync(new Chunk(buffer, values, TimeSpan.FromSeconds(99), TimeSpan.FromSeconds(111), FollowsGap: true, clock.Now.Ticks), Cancel);
        analysis.Queue.Complete();
        await analysis.Completion;

        Assert.Equal((null, "Analysis is more than 3 s behind the stream.", ModelRun.TooFewChannels), (early, late, analysis.Problem));
        Assert.Equal((false, true, false, false), (whenLate, whenHung, whenLost, HasStalledAfter(60)));

        bool HasStalledAfter(int seconds)
        {
            clock.Now += TimeSpan.FromSeconds(seconds);
            return SystemdWatchdog.HasAnalysisStalled([analysis]);
        }
    }

    private sealed class SteppedClock : TimeProvider
    {
        private readonly TaskCompletionSource resumed = new();
        private TaskCompletionSource? stall;

        public TimeSpan Now { get; set; }

        public override long TimestampFrequency => TimeSpan.TicksPerSecond;

        public Task StallNextReader() => (stall = new(TaskCreationOptions.RunContinuationsAsynchronously)).Task;

        public void Resume() => resumed.SetResult();

        public override long GetTimestamp()
        {
            if (Interlocked.Exchange(ref stall, null) is { } reached)
            {
                reached.SetResult();
                resumed.Task.Wait();
            }

            return Now.Ticks;
        }
    }
}
