using System.Net;
using System.Net.Sockets;
using Grpc.Net.Client;
using StreamDetect.Cli.Tests.Ward;
using StreamDetect.V1;

namespace StreamDetect.Cli.Tests.Journal;

public sealed class ManyClientsTests : WardTest
{
    private const int Clients = 200;
    private const int EventsForAll = 50;

    [Fact]
    public async Task Two_hundred_clients_get_every_event_in_order_while_another_has_stalled()
    {
        // More events than the daemon keeps in memory, and more bytes than the stalled socket's buffers hold.
        var ids = Ward.LeaveAlarms(1500, new string('x', 4000));
        await Ward.ServeAsync();
        using var first = Ward.Alarms.Watch();
        var start = (await first.Messages().FirstAsync(message => message.Heartbeat is not null, Cancel)).Heartbeat.Position;
        var reading = new TaskCompletionSource();
        var valve = new Valve();
        using var stalled = Connect(valve).Watch(start);
        await stalled.Messages().FirstAsync(Cancel);
        valve.Open = reading.Task;
        var calls = Enumerable.Range(0, Clients).Select(_ => Ward.Own(Connect(new Valve()).Watch(start))).ToList();
        await Task.WhenAll(calls.Select(call => call.ResponseHeadersAsync));

        var shared = ids[^EventsForAll..];
        var received = calls.Select(call => AcknowledgedAsync(call.Messages(), EventsForAll)).ToList();
        foreach (var id in shared)
        {
            await Ward.Alarms.AcknowledgeAsync(id);
        }

        Assert.All(await Task.WhenAll(received), order => Assert.Equal(shared, order));
        calls.ForEach(call => call.Dispose());
        await Parallel.ForEachAsync(ids[..^EventsForAll], new ParallelOptions { MaxDegreeOfParallelism = 50 }, async (id, _) => await Ward.Alarms.AcknowledgeAsync(id));
        var all = await AcknowledgedAsync(Ward.Own(Ward.Alarms.Watch(start)).Messages(), ids.Count);
        Assert.InRange(valve.BytesRead, 0, 100_000);

        reading.SetResult();
        Assert.Equal(all, await AcknowledgedAsync(stalled.Messages(), ids.Count));
        Assert.Equal(ids.Order(), all.Order());
    }

    private static Task<List<string>> AcknowledgedAsync(IAsyncEnumerable<WatchAlarmsResponse> messages, int count) =>
        messages.Where(message => message.Change == AlarmChange.Acknowledged).Take(count).Select(message => message.Alarm.Id).ToListAsync().AsTask();

    private AlarmService.AlarmServiceClient Connect(Valve valve)
    {
        var handler = new SocketsHttpHandler
        {
            UseProxy = false,
            ConnectCallback = async (_, stop) =>
            {
                var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
                await socket.ConnectAsync(IPAddress.Loopback, Ward.Server.Port, stop);
                return new ValvedStream(socket, valve);
            },
        };
        return new(Ward.Own(GrpcChannel.ForAddress(Ward.Server, new() { HttpHandler = handler, DisposeHttpClient = true })));
    }

    private sealed class Valve
    {
        public Task Open { get; set; } = Task.CompletedTask;

        public long BytesRead { get; set; }
    }

    private sealed class ValvedStream(Socket socket, Valve valve) : NetworkStream(socket, ownsSocket: true)
    {
        public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
        {
            await valve.Open.WaitAsync(cancellationToken);
            var count = await base.ReadAsync(buffer, cancellationToken);
            valve.BytesRead += count;
            return count;
        }
    }
}
