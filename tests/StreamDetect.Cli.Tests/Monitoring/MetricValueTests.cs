using System.Buffers;
using System.Diagnostics;
using System.Globalization;
using System.Text;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Time.Testing;
using StreamDetect.Alarms;
using StreamDetect.Cli.Tests.Ward;
using StreamDetect.Recordings;
using StreamDetect.Server.Beds;
using StreamDetect.Server.Settings;

namespace StreamDetect.Cli.Tests.Monitoring;

public sealed class MetricValueTests : IAsyncDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly FakeTimeProvider clock = new();
    private readonly InProcessWard parts;
    private readonly WardServices ward;

    public MetricValueTests()
    {
        parts = new InProcessWard(folder.Root, clock);
        ward = parts.Services;
    }

    [Fact]
    public async Task Alarms_are_counted_from_raised_to_acknowledged()
    {
        await using var first = AddBed("A");
        await using var second = AddBed("B");
        var older = await RaiseAsync("A", AlarmKind.StreamLost);
        clock.Advance(TimeSpan.FromSeconds(30));
        await RaiseAsync("B", AlarmKind.StreamLost);
        clock.Advance(TimeSpan.FromSeconds(12));
        await AssertShowsAsync(
            """alarms_total{bed="A",kind="stream_lost"} 1""", """alarms_total{bed="A",kind="seizure"} 0""", """alarms_unacknowledged{kind="stream_lost"} 2""",
            """alarm_longest_wait_seconds{priority="medium"} 42""", """alarm_longest_wait_seconds{priority="high"} 0""");

        await ward.Desk.AcknowledgeAsync(older, "nurse");
        await ward.Desk.AcknowledgeAsync(older, "another nurse");

        await AssertShowsAsync(
            """alarms_active{kind="stream_lost"} 2""", """alarms_active{kind="seizure"} 0""", """alarms_unacknowledged{kind="stream_lost"} 1""",
            """alarm_longest_wait_seconds{priority="medium"} 12""", """time_to_acknowledge_seconds_sum{kind="stream_lost"} 42""",
            """time_to_acknowledge_seconds_bucket{kind="stream_lost",le="30"} 0""", """time_to_acknowledge_seconds_bucket{kind="stream_lost",le="60"} 1""");
    }

    [Fact]
    public async Task Latency_runs_from_a_chunks_arrival_to_each_of_its_scores()
    {
        var arrival = clock.GetTimestamp();
        clock.Advance(TimeSpan.FromSeconds(2));

        await AnalyseAsync("A", arrival);

        var shown = await ScrapeAsync();
        var windows = shown["""windows_total{bed="A",model="seizure"}"""];
        Assert.InRange(windows, 2, 3);
        Assert.Equal((windows, 2 * windows), (shown["""window_latency_seconds_count{model="seizure"}"""], shown["""window_latency_seconds_sum{model="seizure"}"""]));
    }

    [Fact]
    public async Task A_bed_takes_its_series_with_it_and_can_come_back()
    {
        await using var bed = AddBed("A");
        await AnalyseAsync("A", clock.GetTimestamp());
        await RaiseAsync("A", AlarmKind.StreamLost);
        await AssertShowsAsync("""bed_expected{bed="A"} 1""");

        ward.Metrics.RemoveBed(bed);
        await RaiseAsync("A", AlarmKind.StreamAmbiguous);
        Assert.DoesNotContain((await ScrapeAsync()).Keys, series => series.Contains("bed=\"A\"", StringComparison.Ordinal));

        await using var again = AddBed("A");
        ward.Metrics.RemoveBed(bed);
        await RaiseAsync("A", AlarmKind.PoorSignal);
        await AssertShowsAsync("""bed_expected{bed="A"} 1""", """alarms_total{bed="A",kind="stream_lost"} 0""", """alarms_total{bed="A",kind="poor_signal"} 1""");
    }

    [Fact]
    public async Task A_locked_journal_shows_with_the_events_that_wait()
    {
        await AssertShowsAsync("journal_healthy 1", "journal_unstored_events 0", """alarms_total{bed="",kind="journal_not_storing"} 0""");
        using (var other = new SqliteConnection($"Data Source={folder.PathOf("journal.db")};Pooling=False"))
        {
            other.Open();
            using var locked = other.BeginTransaction();
            await RaiseAsync("", AlarmKind.GpuFailed);
            await TestWard.UntilAsync(async () => (await ScrapeAsync())["""alarms_total{bed="",kind="journal_not_storing"}"""] == 1);
            await AssertShowsAsync("journal_healthy 0");

            // The two alarms, and an update if the write was called slow before it met the lock.
            Assert.InRange((await ScrapeAsync())["journal_unstored_events"], 2, ward.Desk.Feed.Snapshot().Sequence);
        }

        await TestWard.UntilAsync(async () => (await ScrapeAsync())["journal_unstored_events"] == 0);
    }

    [Fact]
    public void Counting_allocates_nothing_even_within_a_traced_call()
    {
        using var call = new Activity("AdmitPatient").Start();
        var (samples, latency) = (ward.Metrics.Samples.WithLabels("A"), ward.Metrics.Latency.WithLabels("seizure"));
        Count();

        var before = GC.GetAllocatedBytesForCurrentThread();
        Count();
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());

        void Count()
        {
            for (var window = 0; window < 1000; window++)
            {
                samples.Inc(16);
                latency.Observe(window / 100.0);
            }
        }
    }

    public async ValueTask DisposeAsync()
    {
        await parts.DisposeAsync();
        folder.Dispose();
    }

    private Bed AddBed(string name)
    {
        var bed = new Bed(new BedSettings(name), stored: null, ward);
        ward.Metrics.AddBed(bed);
        return bed;
    }

    private async Task<string> RaiseAsync(string bed, AlarmKind kind)
    {
        var raised = new TaskCompletionSource<string>(TaskCreationOptions.RunContinuationsAsynchronously);
        ward.Desk.Feed.Published += entry => _ = entry is AlarmEvent { Alarm: var alarm } && (alarm.Bed, alarm.Kind) == (bed, kind) && raised.TrySetResult(alarm.Id);
        ward.Desk.Report(bed, kind, "A fault.");
        return await raised.Task.WaitAsync(TimeSpan.FromMinutes(1));
    }

    private async Task AnalyseAsync(string bed, long receivedAt)
    {
        using var eeg = new SimulatedEeg(new());
        var analysis = new StreamAnalysis(bed, eeg.Layout, new("stay", clock), ward);
        var values = 12 * 256 * eeg.Layout.Labels.Count;
        var buffer = ArrayPool<float>.Shared.Rent(values);
        eeg.Read(buffer.AsSpan(0, values));
        await analysis.Queue.WriteAsync(new Chunk(buffer, values, TimeSpan.Zero, TimeSpan.FromSeconds(12), FollowsGap: true, receivedAt));
        analysis.Queue.Complete();
        await analysis.Completion;
    }

    private async Task<Dictionary<string, double>> ScrapeAsync()
    {
        using var page = new MemoryStream();
        await ward.Metrics.Registry.CollectAndExportAsTextAsync(page);
        return Encoding.UTF8.GetString(page.ToArray()).Split('\n').Where(line => line.StartsWith("streamdetect_", StringComparison.Ordinal))
            .Select(line => line["streamdetect_".Length..].Split(' ')).ToDictionary(words => words[0], words => double.Parse(words[1], CultureInfo.InvariantCulture));
    }

    private async Task AssertShowsAsync(params string[] lines)
    {
        var shown = await ScrapeAsync();
        Assert.Equal(lines, lines.Select(line => line.Split(' ')[0]).Select(series => $"{series} {shown[series]}"));
    }
}
