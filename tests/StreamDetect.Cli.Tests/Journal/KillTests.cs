using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using Grpc.Core;
using StreamDetect.Alarms.Journal;
using StreamDetect.Cli.Tests.Ward;
using StreamDetect.Recordings;
using StreamDetect.Server.Api;
using StreamDetect.V1;

namespace StreamDetect.Cli.Tests.Journal;

/// <summary>tests/soak/kill.sh runs this with more rounds.</summary>
public sealed class KillTests : WardTest
{
    private const int Nurses = 4;
    private const int MostAcknowledgements = 40;
    private const int RoundsPerSupply = 20;

    private readonly List<WatchAlarmsResponse> seen = [];
    private readonly ConcurrentQueue<string> unanswered = [];
    private readonly ConcurrentDictionary<string, bool> asked = [];
    private readonly JournalPosition position = new();

    [Fact]
    public async Task Whenever_the_daemon_is_killed_what_a_client_saw_survives_and_nothing_comes_twice()
    {
        var (rounds, random) = (Variable("STREAMDETECT_KILLS", 20), new Random(Variable("STREAMDETECT_KILL_SEED", 1)));
        var startTook = TimeSpan.Zero;
        for (var round = 0; round < rounds; round++)
        {
            if (round % RoundsPerSupply == 0)
            {
                Ward.LeaveAlarms((RoundsPerSupply * (MostAcknowledgements + Nurses)) - unanswered.Count).ForEach(unanswered.Enqueue);
            }

            if (round % 4 == 3)
            {
                // The journal is opened and recovered during the start.
                var starting = Ward.Start("serve", "--data", Ward.Data());
                await Task.Delay(startTook * random.NextDouble(), Cancel);
                await KillAsync(starting);
                continue;
            }

            var started = Stopwatch.StartNew();
            await Ward.ServeAsync();
            startTook = started.Elapsed;
            await WorkUntilKilledAsync(withSeizure: round % 4 == 1, random.Next(1, MostAcknowledgements), TimeSpan.FromMilliseconds(5 * random.NextDouble()));
        }

        await Ward.ServeAsync();
        await RequireUnansweredAsync();
        var journal = JournalFile.In(Ward.Data());
        List<WatchAlarmsResponse> stored = [];
        journal.Export(entry => stored.Add(EventMessage.Of(entry)));
        HashSet<ulong> unstored = [.. seen.Where(message => message.NotStored).Select(message => message.Sequence)];
        Assert.Equal(stored.Where(message => message.Sequence <= position.Sequence && !unstored.Contains(message.Sequence)), seen.Where(message => !message.NotStored));
        Assert.InRange(journal.Verify(), stored.Count, long.MaxValue);
        Assert.InRange(seen.Count(message => message is { Change: AlarmChange.Acknowledged, NotStored: false }), rounds / 2, int.MaxValue);
        Assert.DoesNotContain(stored, message => message.Action?.Kind == ActionKind.JournalReplaced);
    }

    private static int Variable(string name, int otherwise) =>
        Environment.GetEnvironmentVariable(name) is { } text ? int.Parse(text, CultureInfo.InvariantCulture) : otherwise;

    private static async Task KillAsync(ChildProcess daemon)
    {
        using var process = Process.GetProcessById(daemon.Id);
        process.Kill();
        Assert.Equal(137, (await daemon.WaitForExitAsync()).ExitCode);
    }

    private static async Task UntilCutOffAsync(Func<Task> work)
    {
        try
        {
            await work();
        }
        catch (RpcException fault) when (fault.StatusCode is StatusCode.Unavailable or StatusCode.Internal or StatusCode.Cancelled)
        {
            // The kill.
        }
    }

    private async Task WorkUntilKilledAsync(bool withSeizure, int acknowledgements, TimeSpan delay)
    {
        await RequireUnansweredAsync();
        var (caughtUp, seizure, enough) = (Signal(), Signal(), Signal());
        using var call = Ward.Alarms.Watch(position.Clone());
        var watching = UntilCutOffAsync(async () =>
        {
            await foreach (var message in call.Messages())
            {
                Keep(message);
                var isLive = caughtUp.Task.IsCompleted;
                _ = message.Heartbeat is not null ? caughtUp.TrySetResult()
                    : isLive && message is { Change: AlarmChange.Raised, Alarm.Kind: AlarmKind.Seizure } ? seizure.TrySetResult()
                    : isLive && message.Change == AlarmChange.Acknowledged && --acknowledgements == 0 && enough.TrySetResult();
            }
        });
        async Task ReachAsync(TaskCompletionSource moment)
        {
            await await Task.WhenAny(moment.Task, watching);
            Assert.True(moment.Task.IsCompleted, $"The watch ended early.\n{Ward.Daemon.Error}");
        }

        await ReachAsync(caughtUp);
        using var player = withSeizure ? Ward.Offer("bed-1", () => new SimulatedEeg(TestWard.Seizures(60, 5))) : null;
        if (player is not null)
        {
            await player.PlayAsync();
            await ReachAsync(seizure);
        }

        var allowance = acknowledgements + Nurses;
        var nurses = Enumerable.Range(0, Nurses).Select(_ => UntilCutOffAsync(async () =>
        {
            while (Interlocked.Decrement(ref allowance) >= 0 && unanswered.TryDequeue(out var id))
            {
                asked[id] = true;
                await Ward.Alarms.AcknowledgeAsync(id);
            }
        })).ToList();
        await ReachAsync(enough);
        Thread.Sleep(delay);
        await KillAsync(Ward.Daemon);
        await Task.WhenAll([watching, .. nurses]);
    }

    private static TaskCompletionSource Signal() => new(TaskCreationOptions.RunContinuationsAsynchronously);

    private void Keep(WatchAlarmsResponse message)
    {
        if (message.Heartbeat is { } heartbeat)
        {
            position.MergeFrom(heartbeat.Position);
            return;
        }

        Assert.True(message.Sequence > position.Sequence, $"Event {message.Sequence} came after {position.Sequence}.");
        position.Sequence = message.Sequence;
        seen.Add(message);
    }

    private async Task RequireUnansweredAsync()
    {
        var raised = seen.Where(message => message is { NotStored: false, Alarm.Latching: true }).Select(message => message.Alarm.Id);
        var active = (await Ward.Alarms.CatchUpAsync()).Select(message => message.Alarm).Where(alarm => alarm.Acknowledgement is null).Select(alarm => alarm.Id).ToList();
        Assert.Empty(unanswered.Concat(raised).Except(asked.Keys).Except(active));
        Assert.Empty(seen.Where(message => message is { NotStored: false, Change: AlarmChange.Acknowledged }).Select(message => message.Alarm.Id).Intersect(active));
    }
}
