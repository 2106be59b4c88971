using System.Diagnostics;
using Grpc.Core;
using StreamDetect.CommandLine;
using StreamDetect.Signal;
using StreamDetect.V1;

namespace StreamDetect.Cli.Ward;

/// <summary>Shows each event once, in order, through any number of lost connections.</summary>
internal sealed class AlarmWatcher(Uri server, ulong? from, bool withSpikes, Action<WatchAlarmsResponse> show)
{
    private static readonly TimeSpan HeartbeatPatience = TimeSpan.FromSeconds(4);
    private static readonly TimeSpan FirstContactPatience = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan RetryEvery = TimeSpan.FromMilliseconds(500);

    private JournalPosition? position = from is { } sequence ? new() { Sequence = sequence } : null;
    private Link link = Link.NeverUp;

    private enum Link { NeverUp, Up, Lost }

    /// <summary>Returns when stopped. Throws only if the daemon is never reached, or refuses the first call.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        var started = Stopwatch.StartNew();
        while (!stop.IsCancellationRequested)
        {
            var fault = await WatchUntilLostAsync(stop);
            if (!stop.IsCancellationRequested)
            {
                React(fault, started.Elapsed);
                await Task.Delay(RetryEvery, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }

    private void React(RpcException fault, TimeSpan sinceStart)
    {
        var cannotResume = fault.StatusCode is StatusCode.OutOfRange or StatusCode.DataLoss;
        var why = DaemonClient.Describe(fault);
        if (link == Link.NeverUp && (cannotResume || sinceStart > FirstContactPatience))
        {
            throw new StreamDetectException($"Cannot watch the daemon at {server}: {why}", fault);
        }

        if (cannotResume)
        {
            Terminal.Warn($"Cannot resume. {why} Starting again from the active alarms.");
            position = null;
        }
        else if (link == Link.Up)
        {
            link = Link.Lost;
            Terminal.Warn($"Lost the daemon at {server}: {why} NO ALARMS CAN ARRIVE until it is back. Retrying.");
            AlarmLine.Ring();
        }
    }

    private async Task<RpcException> WatchUntilLostAsync(CancellationToken stop)
    {
        using var silence = CancellationTokenSource.CreateLinkedTokenSource(stop);
        using var channel = DaemonClient.Connect(server);
        var request = new WatchAlarmsRequest { After = position?.Clone(), OmitSpikes = !withSpikes };
        using var call = new AlarmService.AlarmServiceClient(channel).WatchAlarms(request, cancellationToken: silence.Token);
        List<WatchAlarmsResponse> activeAlarms = [];
        try
        {
            silence.CancelAfter(link == Link.NeverUp ? FirstContactPatience : HeartbeatPatience);
            while (await call.ResponseStream.MoveNext(silence.Token))
            {
                // A slow reader of our output is not the daemon's silence.
                silence.CancelAfter(Timeout.InfiniteTimeSpan);
                Receive(call.ResponseStream.Current, activeAlarms);
                silence.CancelAfter(HeartbeatPatience);
            }

            return new RpcException(new Status(StatusCode.Unavailable, "It ended the call."));
        }
        catch (RpcException fault)
        {
            return silence.IsCancellationRequested ? new RpcException(new Status(StatusCode.DeadlineExceeded, "")) : fault;
        }
    }

    private void Receive(WatchAlarmsResponse message, List<WatchAlarmsResponse> activeAlarms)
    {
        if (message.Heartbeat is { } heartbeat)
        {
            if (link != Link.Up)
            {
                Terminal.Note(link == Link.Lost ? "The daemon is back, and this watch has caught up." : $"Watching {server} for alarms.");
            }

            (link, position) = (Link.Up, heartbeat.Position);
            activeAlarms.ForEach(show);
            activeAlarms.Clear();
        }
        else if (position is null)
        {
            // Half a list of active alarms gives no place to resume from, so it is shown only once whole.
            activeAlarms.Add(message);
        }
        else
        {
            position.Sequence = Math.Max(position.Sequence, message.Sequence);
            show(message);
        }
    }
}
