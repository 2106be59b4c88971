using System.Collections.Concurrent;
using System.Text;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Logging;
using Prometheus;
using StreamDetect.Alarms;
using StreamDetect.Alarms.Delivery;
using StreamDetect.Alarms.Journal;
using StreamDetect.Cli.Tests.Ward;
using StreamDetect.Server.Forwarding;
using StreamDetect.Server.Settings;

namespace StreamDetect.Cli.Tests.Forwarding;

/// <summary>A real journal and desk, and forwarders that wait less than a ward's do.</summary>
internal sealed class ForwardScene : ILogger, IAsyncDisposable
{
    private readonly CollectorRegistry registry = Metrics.NewCustomRegistry();
    private readonly TimeSpan? escalateAfter;
    private IJournal journal;
    private Forwarders? forwarders;
    private (CancellationTokenSource Stop, Task Task)? run;

    public ForwardScene(TimeSpan? escalateAfter = null)
    {
        (this.escalateAfter, journal) = (escalateAfter, SqliteJournal.Open(Folder.Root));
        Desk = new(journal, TimeProvider.System, escalateAfter);
        Store = new PositionFiles(Folder.Root);
    }

    public ScratchFolder Folder { get; } = new();

    public AlarmDesk Desk { get; private set; }

    /// <summary>Keys under StreamDetect:Forward.</summary>
    public Dictionary<string, string?> Setting { get; } = [];

    public IPositionStore Store { get; set; }

    public Pace Pace { get; set; } = new()
    {
        Answer = TimeSpan.FromMinutes(5),
        Position = TimeSpan.FromMinutes(5),
        FirstRetry = TimeSpan.FromMilliseconds(10),
        LongestRetry = TimeSpan.FromMilliseconds(50),
        AlarmAfter = TimeSpan.FromHours(1),
        Resend = TimeSpan.FromMilliseconds(200),
        Tick = TimeSpan.FromMilliseconds(50),
    };

    public ConcurrentQueue<string> Logged { get; } = [];

    public string? Failing => Desk.Feed.Snapshot().Active.SingleOrDefault(latest => latest.Alarm.Kind == AlarmKind.ForwardFailing)?.Alarm.Message;

    public static Task UntilAsync(Func<bool> holds) => TestWard.UntilAsync(() => Task.FromResult(holds()));

    public static DaemonSettings Parse(IEnumerable<KeyValuePair<string, string?>> setting) => SettingsParser.Parse(
        new ConfigurationBuilder().AddInMemoryCollection(setting.Select(pair => KeyValuePair.Create($"StreamDetect:Forward:{pair.Key}", pair.Value))).Build());

    public void Start()
    {
        forwarders ??= new(Parse(Setting).Forward, Desk, Store, registry, this, TimeProvider.System) { Pace = Pace };
        var stop = new CancellationTokenSource();
        run = (stop, forwarders.RunAsync(stop.Token));
    }

    public async Task StopAsync()
    {
        if (run is var (stop, task))
        {
            run = null;
            await stop.CancelAsync();
            await task;
            stop.Dispose();
        }
    }

    /// <summary>Stops once the target's stored position is the journal's end, so that the next run repeats nothing.</summary>
    public async Task StopCaughtUpAsync(string target = "webhook")
    {
        await TestWard.UntilAsync(async () => await Store.ReadAsync(target, default) == new ForwardPosition(Desk.Feed.JournalId, Desk.Feed.Snapshot().Sequence, ActiveSent: true));
        await StopAsync();
    }

    /// <summary>As a new daemon would, on what <paramref name="open"/> gives.</summary>
    public async Task ReopenAsync(Func<IJournal> open)
    {
        await CloseAsync();
        (forwarders, journal) = (null, open());
        Desk = new(journal, TimeProvider.System, escalateAfter);
    }

    /// <summary>An alarm that clears as soon as its cause does. Returns its id.</summary>
    public async Task<string> RaiseAsync(string bed)
    {
        Desk.Report(bed, AlarmKind.StreamAmbiguous, "Two streams match.");
        await FlushAsync();
        return Desk.Feed.Snapshot().Active.Single(latest => latest.Alarm.Bed == bed).Alarm.Id;
    }

    public Task ClearAsync(string bed)
    {
        Desk.Report(bed, AlarmKind.StreamAmbiguous, null);
        return FlushAsync();
    }

    public Task FlushAsync() => Desk.AcknowledgeAsync("no such alarm", "nobody");

    public Task FailingAsync(string mention) => UntilAsync(() => Failing?.Contains(mention, StringComparison.Ordinal) == true);

    public async Task<string> MetricsAsync()
    {
        using var page = new MemoryStream();
        await registry.CollectAndExportAsTextAsync(page);
        return Encoding.UTF8.GetString(page.ToArray());
    }

    public Task BacklogAsync(string target, int events) => TestWard.UntilAsync(async () =>
        (await MetricsAsync()).Contains($"streamdetect_forward_backlog_events{{target=\"{target}\"}} {events}\n", StringComparison.Ordinal));

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => true;

    public void Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
        Logged.Enqueue($"{formatter(state, exception)}{exception}");

    public async ValueTask DisposeAsync()
    {
        await CloseAsync();
        Folder.Dispose();
    }

    private async Task CloseAsync()
    {
        await StopAsync();
        await Desk.DisposeAsync();
        journal.Dispose();
    }
}
