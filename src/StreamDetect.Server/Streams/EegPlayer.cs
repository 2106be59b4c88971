using StreamDetect.Lsl;
using StreamDetect.Recordings;
using StreamDetect.Signal;

namespace StreamDetect.Server.Streams;

/// <summary>Plays EEG as an LSL stream. Stamps keep the source's own spacing and gaps at any speed, and a slow inlet slows the player.</summary>
public sealed class EegPlayer : IDisposable
{
    private const double PushIntervalSeconds = 0.02;
    private const int MostFramesPerPush = 4096;

    // A liblsl inlet throws away what it has not yet handed over when its outlet closes.
    private static readonly TimeSpan Linger = TimeSpan.FromSeconds(1);

    private readonly Func<IEegSource> open;
    private readonly PlayerOptions options;
    private readonly StreamOutlet outlet;
    private IEegSource source;

    /// <summary>Opens the outlet. The stream can be found from now on.</summary>
    /// <param name="open">Called now, and again for each pass of a loop. The player disposes what it gives.</param>
    /// <param name="options">How to play.</param>
    /// <param name="config">Where to offer the stream.</param>
    public EegPlayer(Func<IEegSource> open, PlayerOptions options, LslConfig config)
    {
        if (!(options.Speed > 0))
        {
            throw new StreamDetectException($"The speed must be above 0, not {options.Speed}.");
        }

        (this.open, this.options, source) = (open, options, open());
        try
        {
            var info = new StreamInfo(options.Name, "EEG", source.Layout.Labels.Count, source.Layout.RateHz)
            {
                SourceId = options.SourceId ?? $"streamdetect:{options.Name}",
                Channels = [.. source.Layout.Labels.Select(label => new ChannelInfo(label, "microvolts", "EEG"))],
            };
            outlet = new StreamOutlet(info, config);
        }
        catch
        {
            source.Dispose();
            throw;
        }
    }

    public StreamInfo Info => outlet.Info;

    /// <summary>Samples that never reached an inlet, because it left or stopped reading.</summary>
    public long DroppedSamples => outlet.DroppedSamples;

    /// <summary>Plays to the end, delivers the last samples, and closes the stream. Progress is the share of this pass that is done.</summary>
    public async Task PlayAsync(Action<double>? progress = null, CancellationToken cancellation = default)
    {
        if (options.WaitForInlet)
        {
            await outlet.WaitForInletAsync(cancellation);
        }

        var startedAt = LslClock.Now;
        var playedSeconds = 0.0;
        while (await PlayPassAsync(startedAt, playedSeconds, progress, cancellation) is > 0 and var passSeconds && options.Loop)
        {
            playedSeconds += passSeconds;
            source.Dispose();
            source = open();
        }

        await outlet.FlushAsync(cancellation);
        await Task.Delay(outlet.InletCount > 0 ? Linger : TimeSpan.Zero, cancellation);
        await outlet.CloseAsync(cancellation);
    }

    public void Dispose()
    {
        outlet.Dispose();
        source.Dispose();
    }

    private async Task<double> PlayPassAsync(double startedAt, double playedSeconds, Action<double>? progress, CancellationToken cancellation)
    {
        var (width, rateHz) = (Info.ChannelCount, Info.NominalRateHz);
        var frames = new float[width * (int)Math.Clamp(rateHz * options.Speed * PushIntervalSeconds, 1, MostFramesPerPush)];
        var endSeconds = 0.0;
        for (var block = source.Read(frames); block.Frames > 0; block = source.Read(frames))
        {
            // Each deadline counts from the start, so late wake-ups do not add up.
            endSeconds = block.Start.TotalSeconds + (block.Frames / rateHz);
            var deadline = startedAt + ((playedSeconds + endSeconds) / options.Speed);
            if (deadline <= LslClock.Now)
            {
                // A player that is behind must still leave the thread to others.
                await Task.Yield();
            }

            while (deadline - LslClock.Now is > 0 and var seconds)
            {
                // Timers count whole milliseconds. Rounded down, each push would take a second wait.
                await Task.Delay((int)Math.Ceiling(1000 * Math.Min(seconds, 60)), cancellation);
            }

            await outlet.PushAsync<float>(frames.AsMemory(0, block.Frames * width), startedAt + playedSeconds + block.Start.TotalSeconds, cancellation);
            progress?.Invoke(endSeconds / source.Duration?.TotalSeconds ?? 0);
        }

        return endSeconds;
    }
}
