using System.Buffers;
using System.Runtime.CompilerServices;
using Prometheus;
using StreamDetect.Server.Beds;
using StreamDetect.Server.Markers;
using StreamDetect.Server.Streams;

namespace StreamDetect.Server.Intake;

/// <summary>Takes one stream's samples from its inlets, times and judges them, and queues those that are fit for analysis.</summary>
internal sealed class SampleIntake
{
    private const int MostChunkValues = 64 * 1024;

    // A chunk holds up to a quarter of a second. With few channels it may hold a second, or handing it over would be most of the work.
    private const int WorthwhileChunkValues = 512;

    // Long enough for the clock to find what an outage lost.
    private const double ExcusedSeconds = 5;

    private readonly string bed;
    private readonly WardServices ward;
    private readonly EegStream eeg;
    private readonly StreamAnalysis analysis;
    private readonly SampleClock clock;
    private readonly Counter.Child samplesTotal;
    private readonly Counter.Child gapsTotal;
    private readonly int chunkSamples;
    private readonly int channels;
    private readonly float[] received;

    // Samples wait here only while the clock looks past a jump.
    private readonly float[] frames;
    private readonly double[] stamps;
    private int waiting;
    private Pause pause;
    private long? firstArrival;
    private long lastArrival;
    private double excusedUntilSample;
    private bool isInRun;
    private string watchedForModel;

    public SampleIntake(string bed, EegStream eeg, StreamAnalysis analysis, WardServices ward)
    {
        (this.bed, this.eeg, this.analysis, this.ward, channels) = (bed, eeg, analysis, ward, eeg.Layout.Labels.Count);
        (samplesTotal, gapsTotal) = (ward.Metrics.Samples.WithLabels(bed), ward.Metrics.Gaps.WithLabels(bed));
        clock = new SampleClock(eeg.Layout.RateHz);
        StampMap = ward.Markers?.Of(bed)?.StreamStarted(eeg.Layout.RateHz);
        (watchedForModel, Watch) = (analysis.ModelSha256, NewWatch());
        var longest = Math.Clamp(WorthwhileChunkValues / channels, eeg.Layout.RateHz / 4, eeg.Layout.RateHz);
        chunkSamples = Math.Clamp(MostChunkValues / eeg.StreamChannels, 1, (int)longest);
        received = new float[chunkSamples * eeg.StreamChannels];
        stamps = new double[clock.LookAheadSamples + chunkSamples];
        frames = new float[stamps.Length * channels];
    }

    public SignalWatch Watch { get; private set; }

    /// <summary>Null unless the bed has a marker stream.</summary>
    public StampMap? StampMap { get; }

    /// <inheritdoc cref="Handover.CoveredUpTo"/>
    public long CoveredUpTo { get; set; } = long.MinValue;

    /// <summary>Where the inlet puts its next values.</summary>
    public Memory<float> Values => received;

    /// <summary>Where the inlet puts its next stamps.</summary>
    public Memory<double> Stamps => stamps.AsMemory(waiting, chunkSamples);

    /// <param name="samples">How many the inlet has just given.</param>
    /// <param name="followsOutage">Whether the stream was lost until now. That had its alarm, so the gap needs none.</param>
    /// <param name="arrivedAt">A timestamp, for samples that were kept in reserve.</param>
    public ValueTask AddAsync(int samples, bool followsOutage, long? arrivedAt = null)
    {
        samplesTotal.Inc(samples);
        eeg.ToMicrovolts(received.AsSpan(0, samples * eeg.StreamChannels)).CopyTo(frames.AsSpan(waiting * channels));
        NoteArrival(arrivedAt ?? ward.Clock.GetTimestamp());
        waiting += samples;
        excusedUntilSample = followsOutage ? clock.Samples + waiting + (ExcusedSeconds * eeg.Layout.RateHz) : excusedUntilSample;
        return PassOnAsync(isLast: false);
    }

    /// <summary>The connection is over.</summary>
    public async ValueTask EndAsync()
    {
        await PassOnAsync(isLast: true);
        await EndRunAsync(clock.Now);
    }

    private SignalWatch NewWatch() => new(bed, eeg.Layout, analysis.ModelInput, ward.Desk);

    private void NoteArrival(long now)
    {
        if (firstArrival is { } first && ward.Clock.GetElapsedTime(lastArrival, now).TotalSeconds is var seconds && (waiting == 0 || seconds > pause.Seconds))
        {
            pause = new Pause(seconds, Math.Max(1, clock.Now.TotalSeconds / (1 + ward.Clock.GetElapsedTime(first, lastArrival).TotalSeconds)));
        }

        (firstArrival, lastArrival) = (firstArrival ?? now, now);
    }

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder))]
    private async ValueTask PassOnAsync(bool isLast)
    {
        var done = 0;
        while (done < waiting)
        {
            var drops = clock.Drops;
            var (samples, start, followsGap) = clock.Take(stamps.AsSpan(done..waiting), chunkSamples, pause, isLast);
            if (samples == 0)
            {
                break;
            }

            StampMap?.Add(start, stamps.AsSpan(done, samples));
            var losses = clock.Drops - drops + (followsGap ? 1 : 0);
            gapsTotal.Inc(losses);
            await PassOnAsync(frames.AsSpan(done * channels, samples * channels), start, followsGap, losses > 0 && clock.Samples > excusedUntilSample);
            done += samples;
        }

        Array.Copy(stamps, done, stamps, 0, waiting - done);
        Array.Copy(frames, done * channels, frames, 0, (waiting - done) * channels);
        waiting -= done;
    }

    private ValueTask PassOnAsync(ReadOnlySpan<float> microvolts, TimeSpan start, bool followsGap, bool hasLostSamples)
    {
        if (!isInRun)
        {
            analysis.ExpectWindows();
        }

        // A new model may read other electrodes.
        if (analysis.ModelSha256 is var model && model != watchedForModel)
        {
            (watchedForModel, Watch) = (model, NewWatch());
        }

        Watch.Judge(microvolts, hasLostSamples, clock.WrongRateHz);
        if (Watch.Unfit is not null)
        {
            return EndRunAsync(start);
        }

        var buffer = ArrayPool<float>.Shared.Rent(microvolts.Length);
        microvolts.CopyTo(buffer);
        var chunk = new Chunk(buffer, microvolts.Length, start, clock.Now, followsGap || !isInRun, lastArrival) { IsCovered = lastArrival < CoveredUpTo };
        isInRun = true;
        return analysis.Queue.WriteAsync(chunk);
    }

    private ValueTask EndRunAsync(TimeSpan at)
    {
        (var wasInRun, isInRun) = (isInRun, false);
        return wasInRun ? analysis.Queue.WriteAsync(Chunk.EndOfRun(at, ward.Clock.GetTimestamp())) : ValueTask.CompletedTask;
    }
}
