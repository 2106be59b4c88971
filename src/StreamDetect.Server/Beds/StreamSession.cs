using System.Net;
using StreamDetect.Detection;
using StreamDetect.Lsl;
using StreamDetect.Server.Display;
using StreamDetect.Server.Hosting;
using StreamDetect.Server.Intake;
using StreamDetect.Server.Streams;
using StreamDetect.Signal;

namespace StreamDetect.Server.Beds;

/// <summary>A bed's time with one outlet. Sample time runs on through its gaps and reconnections.</summary>
internal sealed class StreamSession(string bed, StreamInfo stream, ChannelMap channels, AdmissionTrends trends, WardServices ward) : IAsyncDisposable
{
    public static readonly InletOptions Options = new() { ConnectTimeout = TimeSpan.FromSeconds(5), TrackClock = false };

    private const int ReadsPerTurn = 16;
    private static readonly TimeSpan SilentAfter = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan ReconnectAfter = TimeSpan.FromSeconds(15);

    private readonly Since waitingForSamples = new(ward.Clock);
    private readonly string silent = $"The stream '{stream.Name}' has stopped sending samples.";
    private CancellationTokenSource hangUp = new();
    private Task connection = Task.CompletedTask;
    private volatile StreamInfo? described;
    private volatile SampleIntake? intake;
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
    public string? PoorSignal => intake?.Watch.PoorSignal;

    /// <summary>The electrodes that are flat, railed or not numbers now.</summary>
    public IReadOnlyList<string> BadElectrodes => IsReceiving ? intake!.Watch.BadElectrodes : [];

    public BedStatus Status =>
        unusable is { } fault ? BedStatus.NotAnalysed(fault)
        : WhyLost is { } loss ? BedStatus.Lost(loss)
        : (intake?.Watch.Unfit ?? intake?.Watch.TooFewElectrodes ?? analysis?.Problem) is { } problem ? BedStatus.NotAnalysed(problem)
        : analysis?.HasScored == true ? BedStatus.Analysing
        : BedStatus.Starting;

    private string? WhyLost => lost ?? (waitingForSamples.Exceeds(SilentAfter) ? silent : null);

    /// <summary>Null if a seizure model can read the stream, or if that is not yet known.</summary>
    public string? WhyUnfitFor(ModelCard card) => described is null ? null : ReadAsEeg(card).WhyNot;

    /// <summary>The channels were picked for the first model. Another may need some that were left out, or be unable to read any.</summary>
    public bool MustReopenFor(ModelCard card) =>
        analysis is { } running && (ReadAsEeg(card).Eeg is not { } eeg || eeg.Layout.Labels.Except(running.Layout.Labels).Any());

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
            var handover = ward.Reserves.Collect(bed);
            await using var warm = handover?.Inlet;
            if (intake is null && warm?.Uid == answer.Uid && await warm.StopAsync(handover!.NotBefore) is { } kept)
            {
                if (Prepare(kept.Info))
                {
                    await ReplayAsync(handover, intake!);
                    await ReadAsync(kept, intake!, stop);
                }
            }
            else if (intake is not null || Prepare(await StreamInlet.DescribeAsync(answer, Options, stop)))
            {
                using var inlet = await StreamInlet.ConnectAsync(answer, Options with { TrackClock = intake!.StampMap is not null }, stop);
                await ReadAsync(inlet, intake, stop);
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

    // Which channels are picked depends on the model, so each model gets a reading of its own.
    private (EegStream? Eeg, string? WhyNot) ReadAsEeg(ModelCard card) => EegStream.TryCreate(described!, channels, [card], out var eeg, out var why) ? (eeg, null) : (null, why);

    private bool Prepare(StreamInfo description)
    {
        described = description;
        var (eeg, why) = ReadAsEeg(ward.Models.Of(bed).Seizure.Model.Card);
        if (eeg is null)
        {
            unusable = $"The stream '{stream.Name}' cannot be monitored: {why!.TrimEnd('.')}.";
            return false;
        }

        ward.Log.StreamOpened(bed, stream.Name, stream.Hostname, eeg.Layout.Labels.Count, eeg.Layout.RateHz);
        foreach (var warning in eeg.Warnings)
        {
            ward.Log.BedWarning(bed, warning);
        }

        analysis = new StreamAnalysis(bed, eeg.Layout, trends, ward);
        intake = new SampleIntake(bed, eeg, analysis, ward);
        return true;
    }

    private async Task ReplayAsync(Handover handover, SampleIntake into)
    {
        into.CoveredUpTo = handover.CoveredUpTo;
        while (handover.Inlet.Replay(into.Values.Span, into.Stamps.Span) is ( > 0 and var samples, var arrivedAt))
        {
            hasReceived = true;
            await into.AddAsync(samples, followsOutage: false, arrivedAt);
        }
    }

    private async Task ReadAsync(StreamInlet inlet, SampleIntake into, CancellationToken stop)
    {
        try
        {
            waitingForSamples.Start();
            for (var reads = 1L; await inlet.ReadAsync(into.Values, into.Stamps, stop) is > 0 and var samples; reads++)
            {
                var followsOutage = hasReceived && WhyLost is not null;
                if (!IsReceiving)
                {
                    analysis!.ExpectWindows();
                    (lost, hasReceived) = (null, true);
                }

                waitingForSamples.Stop();

                // A sender on this machine shares its clock, so the first probes need not be waited for.
                into.StampMap?.Correct(inlet.ClockOffset?.CorrectionSeconds ?? (IPAddress.IsLoopback(inlet.Info.Address!) ? 0 : null));
                await into.AddAsync(samples, followsOutage);
                if (reads % ReadsPerTurn == 0)
                {
                    // A flood that is not being analysed never waits for anything, and would keep the thread.
                    await Task.Yield();
                }

                waitingForSamples.Start();
            }

            lost ??= $"The stream '{stream.Name}' has closed.";
        }
        finally
        {
            waitingForSamples.Stop();
            await into.EndAsync();
        }
    }
}
