using CsCheck;
using StreamDetect.Signal;
using static StreamDetect.Alarms.AlarmChange;
using static StreamDetect.Alarms.Tests.RulesBench;

namespace StreamDetect.Alarms.Tests;

public class SpikeRateTests
{
    private static readonly TimeSpan Second = TimeSpan.FromSeconds(1);

    private readonly RulesBench bench = new();

    [Fact]
    public void Six_a_minute_for_five_minutes_raise_a_low_alarm_about_the_patient()
    {
        Play(bench, seconds: 299, spikeEvery: 10);
        Assert.Empty(bench.Updates);

        Play(bench, seconds: 1);

        var alarm = Assert.Single(bench.Updates).Alarm;
        Assert.Equal((AlarmKind.SpikeRate, AlarmPriority.Low, false, false), (alarm.Kind, alarm.Priority, alarm.Latching, alarm.IsTechnical));
        Assert.StartsWith("Spikes reached 6 a minute over 5 minutes: 30 left, 0 right", alarm.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_rate_between_the_limits_neither_raises_nor_clears()
    {
        Play(bench, seconds: 1100, spikeEvery: 11);
        Assert.Empty(bench.Updates);

        Play(bench, seconds: 300, spikeEvery: 5);
        Play(bench, seconds: 1000, spikeEvery: 20);
        Assert.Equal([Raised], bench.Changes);

        Play(bench, seconds: 1);
        Assert.Equal([Raised, Ended], bench.Changes);
        Assert.Empty(bench.Rules.Book.Active);
    }

    [Fact]
    public void There_is_no_rate_until_signal_is_analysed_and_a_new_stream_starts_afresh()
    {
        Assert.Null(bench.Rules.Spikes.RateOf(Bed));

        Play(bench, seconds: 30, spikeEvery: 10);
        var rate = bench.Rules.Spikes.RateOf(Bed)!.Value;
        Assert.Equal((6, 0, 30), (rate.PerMinuteOn(Side.Left), rate.PerMinuteOn(Side.Right), rate.Basis.TotalSeconds));
        Assert.Null(bench.Rules.Spikes.RateOf("another bed"));

        bench.Rules.Spikes.StreamStarted(Bed);
        Assert.Null(bench.Rules.Spikes.RateOf(Bed));
    }

    [Fact]
    public void A_restored_alarm_is_not_doubled_and_ends_once_on_five_quiet_minutes_or_with_its_bed()
    {
        Play(bench, seconds: 300, spikeEvery: 5);
        Alarm[] active = [.. bench.Rules.Book.Active];
        RulesBench busy = new(active), quiet = new(active);

        Play(busy, seconds: 600, spikeEvery: 5);
        Play(quiet, seconds: 299);
        Assert.Empty(busy.Updates.Concat(quiet.Updates));

        busy.Rules.Retire(Bed, At(0));
        Play(quiet, seconds: 1);
        Assert.Equal([Ended, Ended], busy.Changes.Concat(quiet.Changes));
    }

    [Fact]
    public void A_window_allocates_nothing()
    {
        Play(bench, seconds: 900, spikeEvery: 2);

        var before = GC.GetAllocatedBytesForCurrentThread();
        Play(bench, seconds: 900, spikeEvery: 2);

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }

    [Fact]
    public void Rates_and_alarm_follow_a_plain_count_of_the_last_300_analysed_seconds_whatever_the_clock_does() =>
        Gen.Select(Gen.Int[1, 400], Gen.Int[1, 40], Gen.Enum<Side>(), Gen.Int[0, 100_000]).List[1, 8].Seeded().Sample(
            stretches =>
            {
                var ward = new RulesBench();
                List<Side?> seconds = [];
                var isRaised = false;
                foreach (var (length, every, side, clock) in stretches)
                {
                    for (var second = 0; second < length; second++)
                    {
                        seconds.Add(second % every == 0 ? side : null);
                        if (seconds[^1] is not null)
                        {
                            ward.Rules.Spikes.Detected(Bed, side);
                        }

                        ward.Rules.Spikes.Analysed(Bed, Second, At(clock));
                        var count = seconds.TakeLast(300).Count(spike => spike is not null);
                        isRaised = seconds.Count >= 300 && count >= (isRaised ? 15 : 30);
                        Assert.Equal(isRaised ? 1 : 0, ward.Rules.Book.Active.Count);
                    }

                    var last = seconds.TakeLast(300).ToList();
                    int On(Side wanted) => last.Count(spike => spike == wanted);
                    Assert.Equal(new SpikeRate(On(Side.Left), On(Side.Right), On(Side.Both), last.Count * Second), ward.Rules.Spikes.RateOf(Bed));
                }

                Assert.Equal(ward.Changes.Select((_, index) => index % 2 == 0 ? Raised : Ended), ward.Changes);
            },
            threads: 1);

    private static void Play(RulesBench on, int seconds, int? spikeEvery = null)
    {
        for (var second = 0; second < seconds; second++)
        {
            if (second % spikeEvery == 0)
            {
                on.Rules.Spikes.Detected(Bed, Side.Left);
            }

            on.Rules.Spikes.Analysed(Bed, Second, At(second));
        }
    }
}
