using System.Buffers;
using System.Runtime.CompilerServices;
using StreamDetect.Lsl;
using StreamDetect.Server.Hosting;
using StreamDetect.Server.Streams;

namespace StreamDetect.Server.Beds;

/// <summary>A bed's time with one outlet. Sample time runs on through its gaps and reconnections.</summary>
internal sealed class StreamSession(string bed, StreamInfo stream, WardServices ward) : IAsyncDisposable
{
    public static readonly InletOptions Options = new() { ConnectTimeout = TimeSpan.FromSeconds(5), TrackClock = false };

    private const double LongestChunkSeconds = 0.25;
    private const int MostChunkValues = 64 * 1024;
    private static readonly TimeSpan SilentAfter = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan ReconnectAfter = TimeSpan.FromSeconds(15);

    private readonly Since waitingForSamples = new(ward.Clock);
    private readonly SampleClock sampleClock = new(stream.NominalRateHz);
    private readonly string silent = $"The stream '{stream.Name}' has stopped sending samples.";
    private CancellationTokenSource hangUp = new();
    private Task connection = Task.CompletedTask;
    private EegStream? eeg;
    private volatile StreamAnalysis? analysis;
    private volatile string? unusable;
    private volatile string? lost;
    private volatile bool hasReceived;

    public StreamInfo Stream => stream;

    /// <summary>Null until the stream's description has been read and found usable.</summary>
    public StreamAnalysis? Analysis => analysis;

    public bool IsReceiving => hasReceived && WhyLost is null;

    public bool IsUnusable => unusable is not null;

    /// <summary>What is wrong with a signal that is analysed all the same.</summary>
    public string? PoorSignal { get; private set; }

    /// <summary>The electrodes that are flat, railed or not numbers now.</summary>
    public IReadOnlyList<string> BadElectrodes { get; private set; } = [];

    public BedStatus Status =>
        unusable is { } fault ? BedStatus.NotAnalysed(fault)
        : WhyLost is { } loss ? BedStatus.Lost(loss)
        : analysis?.Problem is { } problem ? BedStatus.NotAnalysed(problem)
        : analysis?.HasScored == true ? BedStatus.Analysing
        : BedStatus.Starting;

    private string? WhyLost => lost ?? (waitingForSamples.Exceeds(SilentAfter) ? silent : null);

    /// <summary>Call while the outlet answers queries, with its latest answer.</summary>
    public async Task KeepConnectedAsync(StreamInfo answer)
    {
        // After a network fault the far end may have dropped a socket that still looks open here.
        if (waitingForSamples.Exceeds(ReconnectAfter))
        {
            lost ??= silent;
            await HangUpAsync();
            hangUp = new CancellationTokenSource();
        }

        if (connection.IsCompleted && unusable is null)
        {
            connection = ConnectAsync(answer, hangUp.Token);
        }
    }

    /// <summary>Analyses what has already arrived.</summary>
    public async ValueTask DisposeAsync()
    {
        await HangUpAsync();
        if (analysis is not null)
        {
            analysis.Queue.Complete();
            await analysis.Completion;
        }
    }

    private async Task HangUpAsync()
    {
        await hangUp.CancelAsync();
        await connection;
        hangUp.Dispose();
    }

    private async Task ConnectAsync(StreamInfo answer, CancellationToken stop)
    {
        try
        {
            if (analysis is not null || Prepare(await StreamInlet.DescribeAsync(answer, Options, stop)))
            {
                using var inlet = await StreamInlet.ConnectAsync(answer, Options, stop);
                await ReadAsync(inlet, eeg!, analysis!, stop);
                lost ??= $"The stream '{stream.Name}' has closed.";
            }
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            // The bed hung up, and knows why.
        }
        catch (Exception fault)
        {
            // The first cause stands: the failed reconnections that follow it are not news.
            lost ??= fault.Message;
        }
    }

    private bool Prepare(StreamInfo description)
    {
        if (!EegStream.TryCreate(description, [ward.Models.Seizure.Card], out eeg, out var why))
        {
            unusable = $"The stream '{stream.Name}' cannot be monitored: {why.TrimEnd('.')}.";
            return false;
        }

        ward.Log.StreamOpened(bed, stream.Name, stream.Hostname, eeg.Layout.Labels.Count, eeg.Layout.RateHz);
        foreach (var warning in eeg.Warnings)
        {
            ward.Log.BedWarning(bed, warning);
        }

        analysis = new StreamAnalysis(bed, eeg.Layout, ward);
        return true;
    }

    private async Task ReadAsync(StreamInlet inlet, EegStream scale, StreamAnalysis into, CancellationToken stop)
    {
        var (samplesTotal, gapsTotal) = (ward.Metrics.Samples.WithLabels(bed), ward.Metrics.Gaps.WithLabels(bed));
        var (width, channels) = (inlet.Info.ChannelCount, scale.Layout.Labels.Count);
        var stamps = new double[Math.Clamp(MostChunkValues / width, 1, (int)(LongestChunkSeconds * scale.Layout.RateHz))];
        var values = new float[stamps.Length * width];
        var startsRun = true;
        try
        {
            while (await ReceiveAsync() is > 0 and var received)
            {
                samplesTotal.Inc(received);
                for (var done = 0; done < received; startsRun = false)
                {
                    var (samples, start, followsGap) = sampleClock.Take(stamps.AsSpan(done..received));
                    var buffer = ArrayPool<float>.Shared.Rent(samples * channels);
                    scale.ToMicrovolts(values.AsSpan(done * width, samples * width)).CopyTo(buffer);
                    gapsTotal.Inc(followsGap ? 1 : 0);
                    done += samples;
                    var chunk = new Chunk(buffer, samples * channels, start, sampleClock.Now, followsGap || startsRun, ward.Clock.GetTimestamp());
                    await into.Queue.WriteAsync(chunk, CancellationToken.None);
                }
            }
        }
        finally
        {
            waitingForSamples.Stop();
            await into.Queue.WriteAsync(Chunk.EndOfRun(sampleClock.Now, ward.Clock.GetTimestamp()), CancellationToken.None);
        }

        [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
        async ValueTask<int> ReceiveAsync()
        {
            waitingForSamples.Start();
            var count = await inlet.ReadAsync<float>(values, stamps, stop);
            if (count > 0 && (startsRun || WhyLost is not null))
            {
                into.ExpectWindows();
                (lost, hasReceived) = (null, true);
            }

            waitingForSamples.Stop();
            return count;
        }
    }
}
