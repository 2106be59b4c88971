using StreamDetect.Lsl;

namespace StreamDetect.Server.Intake;

/// <summary>Reads a stream that another node analyses, and only keeps its latest samples. They fill the first window at once if the bed comes here.</summary>
internal sealed class WarmInlet : IAsyncDisposable
{
    // A window, the 15 s that the seizure model's background takes to settle, and the time to notice a dead node.
    private const double KeptSeconds = 30;
    private const double ReadySeconds = 12;
    private const int MostValues = 16 * 1024 * 1024;

    // After a network fault the far end may have dropped a socket that still looks open here.
    private static readonly TimeSpan DeadAfter = TimeSpan.FromSeconds(15);

    private readonly CancellationTokenSource stop = new();
    private readonly TimeProvider clock;
    private readonly Task reading;
    private StreamInlet? inlet;
    private float[] values = [];
    private double[] stamps = [];
    private long[] arrivals = [];
    private long written;
    private long replayed;
    private long heardAt;

    public WarmInlet(StreamInfo stream, InletOptions options, TimeProvider clock)
    {
        (Uid, this.clock, heardAt) = (stream.Uid, clock, clock.GetTimestamp());
        reading = ReadAsync(stream, options, stop.Token);
    }

    public string Uid { get; }

    public bool IsDead => reading.IsCompleted || Silence > DeadAfter;

    /// <summary>All that have arrived.</summary>
    public long Samples => Volatile.Read(ref written);

    /// <summary>Whether it holds a window, and samples still come.</summary>
    public bool IsReady => !IsDead && Samples is > 0 and var count
        && count >= Math.Min(stamps.Length, ReadySeconds * inlet!.Info.NominalRateHz) && Silence < TimeSpan.FromSeconds(3);

    private TimeSpan Silence => clock.GetElapsedTime(Volatile.Read(ref heardAt));

    /// <summary>Stops keeping samples. The inlet goes on where <see cref="Replay"/> ends, and is disposed with this. Null if it is not connected.</summary>
    /// <param name="notBefore">A timestamp. What arrived earlier is forgotten.</param>
    public async Task<StreamInlet?> StopAsync(long notBefore)
    {
        var wasOpen = !IsDead;
        await stop.CancelAsync();
        await reading;
        replayed = Math.Max(0, written - stamps.Length);
        while (replayed < written && arrivals[replayed % arrivals.Length] < notBefore)
        {
            replayed++;
        }

        return wasOpen ? inlet : null;
    }

    /// <summary>The next kept samples that arrived together, or none at the end.</summary>
    public (int Samples, long ArrivedAt) Replay(Span<float> valuesOut, Span<double> stampsOut)
    {
        if (replayed == written)
        {
            return (0, 0);
        }

        var (at, samples, channels) = ((int)(replayed % stamps.Length), 1, inlet!.Info.ChannelCount);
        var most = Math.Min(Math.Min(stampsOut.Length, stamps.Length - at), written - replayed);
        while (samples < most && arrivals[at + samples] == arrivals[at])
        {
            samples++;
        }

        values.AsSpan(at * channels, samples * channels).CopyTo(valuesOut);
        stamps.AsSpan(at, samples).CopyTo(stampsOut);
        var arrivedAt = arrivals[at];
        if ((replayed += samples) == written)
        {
            (values, stamps, arrivals) = ([], [], []);
        }

        return (samples, arrivedAt);
    }

    public async ValueTask DisposeAsync()
    {
        await stop.CancelAsync();
        await reading;
        inlet?.Dispose();
        stop.Dispose();
    }

    private async Task ReadAsync(StreamInfo stream, InletOptions options, CancellationToken until)
    {
        try
        {
            inlet = await StreamInlet.ConnectAsync(stream, options, until);
            var channels = inlet.Info.ChannelCount;
            var kept = (int)Math.Clamp(KeptSeconds * inlet.Info.NominalRateHz, 1, MostValues / channels);
            (values, stamps, arrivals) = (new float[kept * channels], new double[kept], new long[kept]);
            for (var at = 0; await inlet.ReadAsync(values.AsMemory(at * channels), stamps.AsMemory(at), until) is > 0 and var samples; at = (at + samples) % kept)
            {
                Volatile.Write(ref heardAt, clock.GetTimestamp());
                arrivals.AsSpan(at, samples).Fill(heardAt);
                Volatile.Write(ref written, written + samples);
                if (at + samples == kept)
                {
                    // A flood never waits for anything, and would keep the thread.
                    await Task.Yield();
                }
            }
        }
        catch (Exception fault) when (fault is LslException or OperationCanceledException or InvalidOperationException)
        {
            // The node that has the bed tells of its stream's faults.
        }
    }
}
