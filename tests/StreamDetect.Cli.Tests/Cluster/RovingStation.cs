using Grpc.Core;
using StreamDetect.Cli.Tests.Ward;
using StreamDetect.V1;

namespace StreamDetect.Cli.Tests.Cluster;

/// <summary>A client that watches from the journal's start, and resumes on the next node whenever its own goes quiet.</summary>
internal sealed class RovingStation : IDisposable
{
    private static readonly TimeSpan Silence = TimeSpan.FromSeconds(4);

    private readonly CancellationTokenSource stop = new();
    private readonly List<WatchAlarmsResponse> heard = [];
    private readonly Task watching;

    public RovingStation(IReadOnlyList<TestNode> nodes, int first) => watching = Task.Run(() => WatchAsync(nodes, first));

    public List<WatchAlarmsResponse> Events => Heard(message => message.Sequence > 0);

    public List<WatchAlarmsResponse> Heard(Predicate<WatchAlarmsResponse> matches)
    {
        // A refused resume must fail the test that waits.
        (watching.IsFaulted ? watching : Task.CompletedTask).GetAwaiter().GetResult();
        lock (heard)
        {
            return heard.FindAll(matches);
        }
    }

    public async Task<WatchAlarmsResponse> HearAsync(Predicate<WatchAlarmsResponse> matches)
    {
        await TestWard.UntilAsync(() => Task.FromResult(Heard(matches).Count > 0));
        return Heard(matches)[0];
    }

    public Task<WatchAlarmsResponse> HearAsync(AlarmKind kind, AlarmChange change, string bed = "", ulong after = 0) =>
        HearAsync(message => message.Sequence > after && message.Change == change && message.Alarm?.Kind == kind && message.Alarm.Bed == bed);

    public void Dispose()
    {
        stop.Cancel();
        Task.WaitAny(watching);
        stop.Dispose();
    }

    private async Task WatchAsync(IReadOnlyList<TestNode> nodes, int first)
    {
        var position = new JournalPosition();
        for (var turn = first; !stop.IsCancellationRequested; turn++, await Task.Delay(50))
        {
            using var quiet = CancellationTokenSource.CreateLinkedTokenSource(stop.Token);
            quiet.CancelAfter(Silence);
            try
            {
                using var call = nodes[turn % nodes.Count].Alarms.WatchAlarms(new() { After = position.Clone() }, cancellationToken: quiet.Token);
                await foreach (var message in call.ResponseStream.ReadAllAsync(quiet.Token))
                {
                    quiet.CancelAfter(Silence);
                    position.Sequence = message.Sequence > 0 ? message.Sequence : position.Sequence;
                    lock (heard)
                    {
                        heard.Add(message);
                    }
                }
            }
            catch (RpcException fault) when (fault.StatusCode is StatusCode.Unavailable or StatusCode.Cancelled or StatusCode.Internal)
            {
                // On to the next node.
            }
        }
    }
}
