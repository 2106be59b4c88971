using System.Threading.Channels;
using Prometheus;
using StreamDetect.Alarms;
using StreamDetect.Lsl;
using StreamDetect.Server.Settings;
using BedState = StreamDetect.V1.BedState;

namespace StreamDetect.Server.Beds;

/// <summary>Chooses the bed's stream and reports the bed's faults. It shares no loop with any other bed.</summary>
internal sealed class Bed(BedSettings settings, WardServices ward) : IAsyncDisposable
{
    private const int NamedStreams = 3;
    private static readonly TimeSpan SearchPatience = TimeSpan.FromSeconds(4);

    private readonly Channel<List<StreamInfo>> offers =
        Channel.CreateBounded<List<StreamInfo>>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropOldest });
    private readonly Gauge.Child analysing = ward.Metrics.Analysing.WithLabels(settings.Name);
    private readonly long createdAt = ward.Clock.GetTimestamp();
    private StreamIdentity? pinned;
    private volatile StreamSession? session;
    private volatile string? ambiguity;
    private volatile string? rivalry;
    private volatile string? absence;
    private volatile bool hasSearched;

    public string Name => settings.Name;

    public StreamSession? Session => session;

    /// <summary>Null unless a spike model runs on the bed's latest stream and has scored some of it.</summary>
    public SpikeRate? SpikeRate => session?.Analysis?.DetectsSpikes == true ? ward.Desk.SpikeRateOf(Name) : null;

    public BedStatus Status => session switch
    {
        { IsReceiving: true } receiving => receiving.Status,
        _ when ambiguity is { } several => BedStatus.NotAnalysed(several),
        _ when absence is { } absent => BedStatus.Lost(absent),
        { } other => other.Status,
        null when ward.Clock.GetElapsedTime(createdAt) > SearchPatience => BedStatus.Lost("No EEG stream matches this bed."),
        null => BedStatus.Starting,
    };

    public bool Matches(StreamInfo stream)
    {
        var (name, sourceId, host) = settings.Selector;
        return (name is null || name == stream.Name)
            && (sourceId is null || sourceId == stream.SourceId)
            && (host is null || host.Equals(stream.Hostname, StringComparison.OrdinalIgnoreCase) || host == stream.Address?.ToString());
    }

    /// <summary>Takes the streams in reach that match this bed, and the name of another bed that one of them matches too.</summary>
    public void Offer(List<StreamInfo> matches, string? rivalBed)
    {
        rivalry = rivalBed is null ? null : $"This bed's stream also matches bed {rivalBed}.";
        offers.Writer.TryWrite(matches);
    }

    /// <summary>Called by the watchdog. One cause gives one alarm, and a bed that is starting clears none.</summary>
    public void Report()
    {
        var (several, status) = (ambiguity, Status);
        analysing.Set(status.State == BedState.Analysing ? 1 : 0);
        if (hasSearched)
        {
            ward.Desk.Report(Name, AlarmKind.StreamAmbiguous, several ?? rivalry);
        }

        if (status.State != BedState.Starting || session?.IsReceiving == true)
        {
            ward.Desk.Report(Name, AlarmKind.StreamLost, status.State == BedState.StreamLost ? status.Problem : null);
        }

        if (status.State != BedState.Starting)
        {
            var isUnreported = status.State == BedState.NotAnalysed && status.Problem != (several ?? ambiguity);
            ward.Desk.Report(Name, AlarmKind.NotAnalysed, isUnreported ? status.Problem : null);
        }

        ward.Desk.Report(Name, AlarmKind.PoorSignal, status.State is BedState.Analysing or BedState.Starting ? session?.PoorSignal : null);
    }

    public async Task RunAsync(CancellationToken stop)
    {
        await foreach (var matches in offers.Reader.ReadAllAsync(stop))
        {
            await ChooseAsync(await StillThereAsync(matches, stop));
            hasSearched = true;
        }
    }

    public ValueTask DisposeAsync() => EndSessionAsync();

    private async Task ChooseAsync(List<StreamInfo> streams)
    {
        ambiguity = streams.Count > 1
            ? $"{streams.Count} streams match this bed: {string.Join(", ", streams.Select(stream => StreamIdentity.Of(stream).ToString()).Order().Take(NamedStreams))}."
            : null;
        pinned ??= session?.Analysis is null ? null : StreamIdentity.Of(session.Stream);
        var chosen = streams.Find(stream => stream.Uid == session?.Stream.Uid && session.Analysis is not null)
            ?? (streams.FindAll(stream => pinned is null || pinned == StreamIdentity.Of(stream)) is [var only] ? only : null);
        if (chosen is null)
        {
            absence = streams is [var stranger] ? $"This bed is pinned to {pinned}, so it does not read {StreamIdentity.Of(stranger)}."
                : session?.IsUnusable == true ? $"The stream '{session.Stream.Name}' has gone."
                : null;
            return;
        }

        if (chosen.Uid != session?.Stream.Uid)
        {
            await EndSessionAsync();
            session = new StreamSession(Name, chosen, ward);
        }

        absence = null;
        await session.KeepConnectedAsync(chosen);
    }

    // A stream stays on the resolver's list for some seconds after it ends, so a restarted amplifier would look like two.
    private async Task<List<StreamInfo>> StillThereAsync(List<StreamInfo> matches, CancellationToken stop)
    {
        var receiving = session is { IsReceiving: true } current ? current.Stream : null;
        List<StreamInfo> streams = [.. matches.Concat(receiving is null ? [] : [receiving]).DistinctBy(stream => stream.Uid)];
        if (streams.Count < 2)
        {
            return streams;
        }

        var answers = await Task.WhenAll(streams.Select(async stream => stream.Uid == receiving?.Uid || await AnswersAsync(stream, stop)));
        return [.. streams.Where((_, index) => answers[index])];
    }

    private static async Task<bool> AnswersAsync(StreamInfo stream, CancellationToken stop)
    {
        try
        {
            await StreamInlet.DescribeAsync(stream, StreamSession.Options, stop);
            return true;
        }
        catch (LslException)
        {
            return false;
        }
    }

    private ValueTask EndSessionAsync() => session?.DisposeAsync() ?? ValueTask.CompletedTask;
}
