using Microsoft.Extensions.Time.Testing;
using StreamDetect.Cli.Tests.Ward;
using StreamDetect.Lsl;
using StreamDetect.Server.Beds;
using StreamDetect.Server.Intake;

namespace StreamDetect.Cli.Tests.Cluster;

public sealed class WarmInletTests : WardTest
{
    private const int RateHz = 100;

    [Theory]
    [InlineData(false, 2000)]
    [InlineData(true, 4500)]
    public async Task It_replays_the_last_30_seconds_but_nothing_from_before_an_admission_and_the_inlet_goes_on_from_there(bool isAdmitted, int first)
    {
        using var outlet = new StreamOutlet(new StreamInfo("bed", "EEG", 2, RateHz), Ward.Lsl);
        await using var warm = new WarmInlet(await FindAsync(), new(), TimeProvider.System);
        await outlet.WaitForInletAsync(Cancel);
        await SendAsync(0, 1100);
        Assert.False(warm.IsReady);
        await SendAsync(1100, 3400);
        var admittedAt = TimeProvider.System.GetTimestamp();
        await SendAsync(4500, 500);

        var inlet = await warm.StopAsync(isAdmitted ? admittedAt : 0);
        Push(5000, 1);
        var (values, stamps, replayed) = (new float[14], new double[7], new List<float>());
        while (warm.Replay(values, stamps).Samples is > 0 and var samples)
        {
            replayed.AddRange(values[..(2 * samples)]);
            Assert.Equal(values[0] / 2, stamps[0] * RateHz, 3);
        }

        replayed.AddRange(values[..(2 * await inlet!.ReadAsync<float>(values, stamps, Cancel))]);
        Assert.Equal(Counting(first, 5001 - first), replayed);

        void Push(int from, int samples) => outlet.Push<float>(Counting(from, samples), (double)from / RateHz);

        Task SendAsync(int from, int samples)
        {
            Push(from, samples);
            return TestWard.UntilAsync(() => Task.FromResult(warm.Samples == from + samples));
        }
    }

    [Fact]
    public async Task The_EEG_that_came_with_a_bed_is_not_kept_for_its_next_patient()
    {
        using var outlet = new StreamOutlet(new StreamInfo("bed", "EEG", 2, RateHz), Ward.Lsl);
        await using var ward = new InProcessWard(Ward.Folder.Root, TimeProvider.System);
        await using var reserves = ward.Services.Reserves;
        await reserves.KeepAsync(new Dictionary<string, StreamInfo?> { ["bed"] = await FindAsync() });
        reserves.Promise("bed", notBefore: 0, coveredUpTo: 0);
        await using var bed = new Bed(new("bed"), stored: null, ward.Services);

        await bed.AdmitAsync("Next", "nurse");

        Assert.Null(reserves.Collect("bed"));
    }

    [Fact]
    public async Task A_reserve_that_has_fallen_silent_connects_again()
    {
        using var outlet = new StreamOutlet(new StreamInfo("bed", "EEG", 2, RateHz), Ward.Lsl);
        var (clock, streams) = (new FakeTimeProvider(), new Dictionary<string, StreamInfo?> { ["bed"] = await FindAsync() });
        await using var reserves = new Reserves(new(), clock);
        await reserves.KeepAsync(streams);
        await outlet.WaitForInletAsync(Cancel);
        outlet.Push<float>(Counting(0, 1200), 0);
        await TestWard.UntilAsync(() => Task.FromResult(reserves.Ready.Any()));

        clock.Advance(TimeSpan.FromSeconds(16));
        await reserves.KeepAsync(streams);

        reserves.Promise("bed", notBefore: 0, coveredUpTo: 0);
        await using var fresh = reserves.Collect("bed")!.Inlet;
        Assert.Equal(0, fresh.Samples);
    }

    private static float[] Counting(int from, int samples) => [.. Enumerable.Range(2 * from, 2 * samples).Select(value => (float)value)];

    private async Task<StreamInfo> FindAsync() => (await new StreamResolver(Ward.Lsl).WatchAsync(cancellation: Cancel).FirstAsync(found => found.Count > 0, Cancel))[0];
}
