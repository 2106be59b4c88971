using System.Globalization;
using Grpc.Core;
using Microsoft.Extensions.Hosting;
using StreamDetect.Alarms.Delivery;
using StreamDetect.Alarms.Journal;
using StreamDetect.Server.Beds;
using StreamDetect.Server.Security;
using StreamDetect.Signal;
using StreamDetect.V1;

namespace StreamDetect.Server.Api;

internal sealed class AlarmApi(AlarmDesk desk, Ward ward, Stations stations, TimeProvider clock, IHostApplicationLifetime lifetime) : AlarmService.AlarmServiceBase
{
    private const int DefaultPageSize = 100;
    private const int LargestPageSize = 1000;
    private const int LongestComment = 1000;

    public override async Task WatchAlarms(WatchAlarmsRequest request, IServerStreamWriter<WatchAlarmsResponse> responseStream, ServerCallContext context)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(context.CancellationToken, lifetime.ApplicationStopping);
        var station = stations.Join(wantsSpikes: !request.OmitSpikes);
        try
        {
            if (request.After is not null)
            {
                // The client may come from a node that was a moment ahead.
                await desk.CatchUpAsync().WaitAsync(stop.Token);
            }

            await new AlarmWatch(desk.Feed, station, responseStream, clock).RunAsync(request.After, stop.Token);
        }
        catch (Exception fault) when (fault is OperationCanceledException or InvalidOperationException or IOException && stop.IsCancellationRequested)
        {
            if (!context.CancellationToken.IsCancellationRequested)
            {
                throw Refusal.Of(StatusCode.Unavailable, "The daemon is stopping.");
            }
        }
        catch (StreamDetectException fault)
        {
            throw Refusal.Of(StatusCode.DataLoss, fault.Message);
        }
        finally
        {
            stations.Leave(station);
        }
    }

    public override Task<ListAlarmsResponse> ListAlarms(ListAlarmsRequest request, ServerCallContext context)
    {
        var query = new AlarmQuery(
            Bed: request.Bed.Length > 0 ? request.Bed : null, ActiveOnly: request.ActiveOnly, Before: PageStart(request.PageToken), Limit: PageSize(request.PageSize))
        {
            Admissions = AdmissionsOf(request),
        }.FilteredBy(request);
        try
        {
            var page = desk.Feed.List(query);
            return Task.FromResult(new ListAlarmsResponse
            {
                Alarms = { page.Latest.Select(latest => latest.Alarm.ToMessage()) },
                NextPageToken = page.Next?.ToString(CultureInfo.InvariantCulture) ?? "",
            });
        }
        catch (StreamDetectException fault)
        {
            throw Refusal.Of(StatusCode.DataLoss, fault.Message);
        }
    }

    public override async Task<GetAlarmResponse> GetAlarm(GetAlarmRequest request, ServerCallContext context) =>
        new() { Alarm = await FoundAsync(Task.Run(() => desk.Feed.Find(request.AlarmId))) };

    public override async Task<AcknowledgeAlarmResponse> AcknowledgeAlarm(AcknowledgeAlarmRequest request, ServerCallContext context) =>
        new() { Alarm = await FoundAsync(desk.AcknowledgeAsync(request.AlarmId, Caller.NameOf(context, request.User))) };

    public override async Task<PauseAudioResponse> PauseAudio(PauseAudioRequest request, ServerCallContext context)
    {
        var bed = request.Bed.Length > 0 ? request.Bed : null;
        var paused = await desk.PauseAudioAsync(bed, PauseLength(request.Seconds), Caller.NameOf(context, request.User));

        // A bed that is gone can still have a latched alarm, so the name is doubted only when nothing was paused.
        return paused.Count > 0 || bed is null || ward.Beds.Any(known => known.Name == bed)
            ? new() { Alarms = { paused.Select(alarm => alarm.ToMessage()) } }
            : throw Refusal.Of(StatusCode.NotFound, "There is no such bed.");
    }

    public override async Task<ReviewAlarmResponse> ReviewAlarm(ReviewAlarmRequest request, ServerCallContext context)
    {
        var verdict = request.Verdict switch
        {
            Verdict.TrueAlarm => Alarms.Verdict.TrueAlarm,
            Verdict.FalseAlarm => Alarms.Verdict.FalseAlarm,
            _ => throw Refusal.Of(StatusCode.InvalidArgument, "A review needs a verdict: VERDICT_TRUE_ALARM or VERDICT_FALSE_ALARM."),
        };
        var comment = request.Comment.Trim();
        if (comment.Length > LongestComment)
        {
            throw Refusal.Of(StatusCode.InvalidArgument, $"A comment has {LongestComment} characters at most.");
        }

        var alarm = await FoundAsync(desk.ReviewAsync(request.AlarmId, verdict, comment, Caller.NameOf(context, request.User)));
        var instead = alarm.SeizureAlarmId.Length > 0 ? $" This one's is {alarm.SeizureAlarmId}." : "";
        return alarm.Review is not null ? new() { Alarm = alarm } : throw Refusal.Of(StatusCode.FailedPrecondition, $"Only a seizure alarm can be reviewed.{instead}");
    }

    private static async Task<Alarm> FoundAsync(Task<Alarms.Alarm?> search) =>
        (await Refusal.OnFaultAsync(StatusCode.DataLoss, () => search))?.ToMessage() ?? throw Refusal.Of(StatusCode.NotFound, "There is no such alarm.");

    private static TimeSpan PauseLength(int seconds) =>
        seconds == 0 ? Alarms.AudioPause.Longest
        : seconds > 0 && seconds <= Alarms.AudioPause.Longest.TotalSeconds ? TimeSpan.FromSeconds(seconds)
        : throw Refusal.Of(StatusCode.InvalidArgument, $"A pause lasts 1 to {Alarms.AudioPause.Longest.TotalSeconds} seconds.");

    private static long PageStart(string token) =>
        token.Length == 0 ? long.MaxValue
        : long.TryParse(token, NumberStyles.None, CultureInfo.InvariantCulture, out var before) ? before
        : throw Refusal.Of(StatusCode.InvalidArgument, "The page token is not one that ListAlarms gave.");

    private static int PageSize(int asked) => asked switch
    {
        < 0 => throw Refusal.Of(StatusCode.InvalidArgument, "The page size cannot be negative."),
        0 => DefaultPageSize,
        _ => Math.Min(asked, LargestPageSize),
    };

    // A discharge leaves no alarm active, so a list of the active ones needs no filter, and none can hide one.
    private IReadOnlyCollection<string>? AdmissionsOf(ListAlarmsRequest request) => request switch
    {
        { AdmissionId.Length: > 0, AllAdmissions: true } => throw Refusal.Of(StatusCode.InvalidArgument, "Ask for one admission or for all, not both."),
        { AdmissionId.Length: > 0 } => [request.AdmissionId],
        { AllAdmissions: true } or { ActiveOnly: true } => null,
        _ => ["", .. desk.Admissions()],
    };
}
