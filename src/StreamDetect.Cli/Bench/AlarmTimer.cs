using System.Collections.Concurrent;
using Grpc.Core;
using Grpc.Net.Client;
using StreamDetect.Lsl;
using StreamDetect.V1;

namespace StreamDetect.Cli.Bench;

/// <summary>A gRPC client that notes when each bed's first journalled seizure alarm arrives.</summary>
internal sealed class AlarmTimer(int beds)
{
    private readonly ConcurrentDictionary<string, (Seizure Seizure, double At)> heard = [];
    private readonly TaskCompletionSource everyBed = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Task EveryBedHeard => everyBed.Task;

    /// <summary>From the sending of the last sample that the window needed, in order of size.</summary>
    public double[] Milliseconds(Amplifiers amplifiers) =>
        [.. heard.Select(bed => 1000 * (bed.Value.At - amplifiers.SentAt(bed.Key, bed.Value.Seizure.RaisedSeconds))).Order()];

    /// <summary>How far past a window's end that sample lies.</summary>
    public double? LookAheadMilliseconds() => heard.Values.Max(alarm => (double?)(1000 * (alarm.Seizure.RaisedSeconds - alarm.Seizure.EndSeconds)));

    public async Task ListenAsync(Uri server, CancellationToken stop)
    {
        using var channel = GrpcChannel.ForAddress(server, new() { HttpHandler = new HttpClientHandler { UseProxy = false }, DisposeHttpClient = true });
        using var call = new AlarmService.AlarmServiceClient(channel).WatchAlarms(new(), cancellationToken: stop);
        await foreach (var message in call.ResponseStream.ReadAllAsync(stop))
        {
            if (message is { Change: AlarmChange.Raised, NotStored: false, Alarm.Seizure: { } seizure }
                && heard.TryAdd(message.Alarm.Bed, (seizure, LslClock.Now)) && heard.Count == beds)
            {
                everyBed.SetResult();
            }
        }
    }
}
