using System.Net;
using System.Net.Sockets;
using System.Text;

namespace StreamDetect.Lsl;

/// <summary>Probes a sender's clock in waves, and keeps the answer of each wave that travelled fastest.</summary>
internal sealed class ClockTracker : IDisposable
{
    private const int ProbesPerWave = 8;
    private const int AnswersNeeded = 6;
    private static readonly TimeSpan ProbeInterval = TimeSpan.FromMilliseconds(64);
    private static readonly TimeSpan WaveInterval = TimeSpan.FromSeconds(5);

    private readonly Socket socket;
    private readonly IPEndPoint service;
    private readonly CancellationTokenSource stop = new();
    private readonly List<ClockOffset> answers = [];
    private readonly TaskCompletionSource measured = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private int wave;
    private volatile ClockOffset? latest;

    public ClockTracker(IPEndPoint service)
    {
        this.service = service;
        socket = Sockets.BindAnyPort(Sockets.LocalAddress(service.AddressFamily, IPAddress.IsLoopback(service.Address)), SocketType.Dgram);
        _ = Sockets.ReceiveDatagramsAsync(socket, 256, OnAnswer);
        _ = ProbeAsync(stop.Token);
    }

    public ClockOffset? Latest => latest;

    public Task Measured => measured.Task;

    public void Dispose()
    {
        stop.Cancel();
        socket.Dispose();
    }

    private ValueTask OnAnswer(ReadOnlyMemory<byte> datagram, IPEndPoint sender)
    {
        var arrivedAt = LslClock.Now;
        lock (answers)
        {
            if (answers.Count < ProbesPerWave && TimeProbe.Read(Encoding.ASCII.GetString(datagram.Span), wave, arrivedAt) is { } answer)
            {
                answers.Add(answer);
                if (answers.Count >= AnswersNeeded)
                {
                    latest = answers.MinBy(offset => offset.RoundTripSeconds);
                    measured.TrySetResult();
                }
            }
        }

        return ValueTask.CompletedTask;
    }

    private async Task ProbeAsync(CancellationToken cancellation)
    {
        while (!cancellation.IsCancellationRequested)
        {
            lock (answers)
            {
                wave = Random.Shared.Next();
                answers.Clear();
            }

            for (var probe = 1; probe <= ProbesPerWave; probe++)
            {
                Sockets.TrySend(socket, TimeProbe.Request(wave, LslClock.Now), service);
                await Task.Delay(probe < ProbesPerWave ? ProbeInterval : WaveInterval, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }
}
