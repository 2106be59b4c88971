using Microsoft.Extensions.Time.Testing;
using StreamDetect.Alarms;
using StreamDetect.Alarms.Delivery;
using StreamDetect.Alarms.Journal;
using StreamDetect.Cli.Tests.Ward;
using StreamDetect.Detection;
using StreamDetect.Server.Beds;
using StreamDetect.Server.Clips;
using StreamDetect.Server.Settings;
using StreamDetect.Signal;

namespace StreamDetect.Cli.Tests.Clips;

/// <summary>A real store and journal, and a bed whose detections the test dictates.</summary>
internal sealed class ClipScene : IAsyncDisposable
{
    /// <summary>The wall time of sample time zero.</summary>
    public static readonly DateTimeOffset Zero = new(2031, 2, 3, 4, 0, 0, TimeSpan.Zero);

    private static readonly string[] Pairs = ["Fp1-F7", "F7-T7"];

    private readonly IJournal journal;
    private ClipStore? store;
    private long next;

    public ClipScene(double rateHz = 128)
    {
        Layout = new SignalLayout(["Fp1", "F7", "T7\u0014\né"], rateHz);
        journal = new JournalSettings().Open(Folder.Root, TimeProvider.System);
        Desk = new AlarmSettings().OpenDesk(journal, TimeProvider.System);
    }

    public ScratchFolder Folder { get; } = new();

    public SignalLayout Layout { get; }

    public AlarmDesk Desk { get; }

    public ClipSettings Settings { get; init; } = new();

    /// <summary>It stands still, so the store never loses patience with a slow disk.</summary>
    public FakeTimeProvider Clock { get; } = new(DateTimeOffset.UtcNow);

    public ClipStore Store => store ??= new(new DaemonSettings { DataDirectory = Folder.Root, Clips = Settings }, Desk, Clock);

    public ClipRecorder Recorder => field ??= Store.NewRecorder("Mrs Private", Layout);

    /// <summary>Less the journal's own alarm, which one slow write raises.</summary>
    public IEnumerable<JournalEvent> Events => Desk.Feed.ReadAfter(0).Where(entry => entry is not AlarmEvent { Alarm.Kind: AlarmKind.JournalNotStoring });

    public static float[] Frame(long index) => [(float)(100 * Math.Sin(index / 7.0)), (float)(-150_000 + (50 * Math.Sin(index / 3.0))), index % 200];

    public static Task UntilAsync(Func<bool> holds) => TestWard.UntilAsync(() => Task.FromResult(holds()));

    public void Skip(double untilSeconds) => next = (long)(untilSeconds * Layout.RateHz);

    /// <summary>A window ends on each whole second, and is a detection if there is an alarm.</summary>
    public void Play(int untilSeconds, string? alarm = null, Func<long, float[]>? frame = null)
    {
        for (var second = (int)Math.Round(next / Layout.RateHz) + 1; second <= untilSeconds; second++)
        {
            for (var end = (long)Math.Ceiling(second * Layout.RateHz); next < end; next = Math.Min(next + 25, end))
            {
                float[] frames = [.. Enumerable.Range(0, (int)Math.Min(25, end - next)).SelectMany(offset => (frame ?? Frame)(next + offset))];
                Recorder.Add(new Chunk(frames, frames.Length, Layout.TimeOf(next), Layout.TimeOf(next + (frames.Length / 3)), FollowsGap: false, 0));
            }

            var (onset, now) = (TimeSpan.FromSeconds(second - 5), TimeSpan.FromSeconds(second));
            if (alarm is not null)
            {
                Recorder.SeizureDetected(alarm, new SeizureDetection(onset, now, now, 0.9f, Pairs), Zero + onset);
            }

            Recorder.Scored(new WindowScore(now, alarm is null ? 0.1f : 0.9f, 1) { ChannelScores = new[] { alarm is null ? 1 : second / 1000f, float.NaN } }, Pairs);
        }
    }

    public async Task<ClipSummary> StoredAsync(string alarm, Func<ClipSummary, bool> isReady)
    {
        ClipSummary? summary = null;
        await UntilAsync(() =>
        {
            using var clip = Store.Open(alarm);
            return (summary = clip?.Summary) is not null && isReady(summary);
        });
        return summary!;
    }

    public async Task StopStoreAsync()
    {
        await Store.DisposeAsync();
        store = null;
    }

    public async ValueTask DisposeAsync()
    {
        await StopStoreAsync();
        await Desk.DisposeAsync();
        journal.Dispose();
        Folder.Dispose();
    }
}
