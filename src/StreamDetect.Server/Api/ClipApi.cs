using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using StreamDetect.Alarms.Delivery;
using StreamDetect.Server.Clips;
using StreamDetect.Server.Display;
using StreamDetect.Server.Security;
using StreamDetect.Signal;
using StreamDetect.V1;

namespace StreamDetect.Server.Api;

internal sealed class ClipApi(ClipFinder clips, AlarmDesk desk, TimeProvider clock) : ClipService.ClipServiceBase
{
    private const int LongestSignalSeconds = 120;

    public override async Task<GetClipResponse> GetClip(GetClipRequest request, ServerCallContext context)
    {
        using var clip = await clips.OpenAsync(request.AlarmId, context.CancellationToken);
        var (head, seconds, complete, truncated, evidence) = clip.Summary;
        return new GetClipResponse
        {
            StartTime = head.StartAt.ToTimestamp(),
            DurationSeconds = seconds,
            OnsetSeconds = head.OnsetSeconds,
            RaisedSeconds = head.RaisedSeconds,
            EndSeconds = evidence.EndSeconds,
            Complete = complete,
            Truncated = truncated,
            Threshold = (float)(head.Threshold ?? 0),
            Scores = { evidence.Scores.Select(window => new V1.ClipScore { Seconds = window.Seconds, Score = window.Score }) },
            Channels =
            {
                evidence.ChannelPeaks.Select(peak => new ClipChannel { Name = peak.Key, PeakScore = peak.Value, RaisedScore = evidence.ChannelsAtAlarm?.GetValueOrDefault(peak.Key) ?? 0 }),
            },
        };
    }

    public override async Task<ReadClipSignalResponse> ReadClipSignal(ReadClipSignalRequest request, ServerCallContext context)
    {
        if (!double.IsFinite(request.StartSeconds) || request.StartSeconds < 0)
        {
            throw Refusal.Of(StatusCode.InvalidArgument, "The start is a number of seconds from the clip's first sample, and cannot be negative.");
        }

        if (request.DurationSeconds is not (>= 0 and <= LongestSignalSeconds))
        {
            throw Refusal.Of(StatusCode.InvalidArgument, $"A stretch of signal lasts up to {LongestSignalSeconds} seconds.");
        }

        using var clip = await clips.OpenAsync(request.AlarmId, context.CancellationToken);
        try
        {
            return new() { Signal = ClipSignal.Read(clip, request.StartSeconds, request.DurationSeconds > 0 ? request.DurationSeconds : LongestSignalSeconds) };
        }
        catch (Exception fault) when (ClipFolder.IsFault(fault) || fault is StreamDetectException)
        {
            throw ClipFinder.Unreadable(fault);
        }
    }

    public override Task DownloadClip(DownloadClipRequest request, IServerStreamWriter<DownloadClipResponse> responseStream, ServerCallContext context) => SendAsync(
        request.AlarmId,
        Caller.NameOf(context, request.User),
        piece => responseStream.WriteAsync(new DownloadClipResponse { Data = ByteString.CopyFrom(piece.Span) }, context.CancellationToken),
        context.CancellationToken);

    /// <summary>Journals the download, and only then sends the file.</summary>
    public async Task SendAsync(string alarmId, string user, Func<ReadOnlyMemory<byte>, Task> send, CancellationToken stop)
    {
        using var clip = await clips.OpenAsync(alarmId, stop);
        await desk.RecordAsync(new Alarms.WardAction(clock.GetUtcNow(), Alarms.ActionKind.ClipRead, clip.Summary.Head.Bed, user, $"Downloaded the clip of {alarmId}."));
        try
        {
            foreach (var piece in clip.Edf)
            {
                await send(piece);
            }
        }
        catch (Exception fault) when (ClipFolder.IsFault(fault) && !stop.IsCancellationRequested)
        {
            throw ClipFinder.Unreadable(fault);
        }
    }
}
