using System.Globalization;
using Grpc.Core;
using Microsoft.Extensions.Hosting;
using StreamDetect.Alarms.Delivery;
using StreamDetect.Alarms.Journal;
using StreamDetect.Server.Security;
using StreamDetect.Signal;
using StreamDetect.V1;

namespace StreamDetect.Server.Api;

internal sealed class AlarmApi(AlarmDesk desk, Stations stations, TimeProvider clock, IHostApplicationLifetime lifetime) : AlarmService.AlarmServiceBase
{
    private const int DefaultPageSize = 100;
    private const int LargestPageSize = 1000;

    public override async Task WatchAlarms(WatchAlarmsRequest request, IServerStreamWriter<WatchAlarmsResponse> responseStream, ServerCallContext context)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(context.CancellationToken, lifetime.ApplicationStopping);
        var station = stations.Join(wantsSpikes: !request.OmitSpikes);
        try
        {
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
            Bed: request.Bed.Length > 0 ? request.Bed : null, ActiveOnly: request.ActiveOnly, Before: PageStart(request.PageToken), Limit: PageSize(request.PageSize));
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

    public override async Task<AcknowledgeAlarmResponse> AcknowledgeAlarm(AcknowledgeAlarmRequest request, ServerCallContext context)
    {
        try
        {
            var alarm = await desk.AcknowledgeAsync(request.AlarmId, Caller.NameOf(context, request.User));
            return new() { Alarm = alarm?.ToMessage() ?? throw Refusal.Of(StatusCode.NotFound, "There is no such alarm.") };
        }
        catch (StreamDetectException fault)
        {
            throw Refusal.Of(StatusCode.DataLoss, fault.Message);
        }
    }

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
}
