using StreamDetect.Alarms;
using StreamDetect.Lsl;
using StreamDetect.Server.Display;
using StreamDetect.Signal;
using BedState = StreamDetect.V1.BedState;

namespace StreamDetect.Server.Beds;

/// <summary>A bed's time under watch, up to a standby or a discharge. Chooses the bed's stream and reports its faults.</summary>
internal sealed class Monitoring(string bed, ChannelMap channels, AdmissionTrends trends, WardServices ward) : IAsyncDisposable
{
    private const int NamedStreams = 3;
    private static readonly TimeSpan SearchPatience = TimeSpan.FromSeconds(4);

    private readonly long createdAt = ward.Clock.GetTimestamp();
    private SharedModel? openedFor;
    private volatile StreamSession? session;
    private volatile string? ambiguity;
    private volatile string? absence;
    private volatile bool hasSearched;

    public StreamSession? Session => session;

    /// <summary>Null until a stream has been found usable.</summary>
    public StreamPin? Sender => session is { Analysis: not null } usable ? PinOf(usable.Stream) : null;

    public BedStatus Status => session switch
    {
        { IsReceiving: true } receiving => receiving.Status,
        _ when ambiguity is { } several => BedStatus.NotAnalysed(several),
        _ when absence is { } absent => BedStatus.Lost(absent),
        { } other => other.Status,
        null when ward.Clock.GetElapsedTime(createdAt) > SearchPatience => BedStatus.Lost("No EEG stream matches this bed."),
        null => BedStatus.Starting,
    };

    public bool IsSettledOn(StreamInfo stream) => ambiguity is null && absence is null && session is { IsReceiving: true } reading && reading.Stream.Uid == stream.Uid;

    /// <summary>Called by the watchdog. One cause gives one alarm, and a bed that is starting clears none.</summary>
    public void Report(string? rivalry)
    {
        var (several, status) = (ambiguity, Status);
        if (hasSearched)
        {
            ward.Desk.Report(bed, AlarmKind.StreamAmbiguous, several ?? rivalry);
        }

        if (status.State != BedState.Starting || session?.IsReceiving == true)
        {
            ward.Desk.Report(bed, AlarmKind.StreamLost, status.State == BedState.StreamLost ? status.Problem : null);
        }

        if (status.State != BedState.Starting)
        {
            var isUnreported = status.State == BedState.NotAnalysed && status.Problem != (several ?? ambiguity);
            ward.Desk.Report(bed, AlarmKind.NotAnalysed, isUnreported ? status.Problem : null);
        }

        ward.Desk.Report(bed, AlarmKind.PoorSignal, status.State is BedState.Analysing or BedState.Starting ? session?.PoorSignal : null);
    }

    public async Task ChooseAsync(List<StreamInfo> streams, StreamPin? pinned)
    {
        ambiguity = streams.Count > 1
            ? $"{streams.Count} streams match this bed: {string.Join(", ", streams.Select(stream => PinOf(stream).ToString()).Order().Take(NamedStreams))}."
            : null;
        hasSearched = true;
        var chosen = streams.Find(stream => stream.Uid == session?.Stream.Uid && session.Analysis is not null)
            ?? (streams.FindAll(stream => pinned is null || pinned == PinOf(stream)) is [var only] ? only : null);
        if (chosen is null)
        {
            absence = streams is [var stranger] ? $"This bed is pinned to {pinned}, so it does not read {PinOf(stranger)}. A new admission lifts the pin."
                : session?.IsUnusable == true ? $"The stream '{session.Stream.Name}' has gone."
                : null;
            return;
        }

        // A stream that one model could not use may suit the next.
        var model = ward.Models.Of(bed).Seizure;
        if (chosen.Uid != session?.Stream.Uid || (session.IsUnusable && model != openedFor))
        {
            await DisposeAsync();
            (session, openedFor) = (new StreamSession(bed, chosen, channels, trends, ward), model);
        }

        absence = null;
        await session.KeepConnectedAsync(chosen);
    }

    // A stream stays on the resolver's list for some seconds after it ends, so a restarted amplifier would look like two.
    public async Task<List<StreamInfo>> StillThereAsync(List<StreamInfo> matches, CancellationToken stop)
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

    /// <summary>Analyses what has already arrived, so that none of it can count for a later admission.</summary>
    public ValueTask DisposeAsync() => session?.DisposeAsync() ?? ValueTask.CompletedTask;

    public static StreamPin PinOf(StreamInfo stream) => new(stream.Name, stream.Type, stream.SourceId, stream.Hostname);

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
}
