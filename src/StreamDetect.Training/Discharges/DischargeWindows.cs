using StreamDetect.Detection;
using StreamDetect.Signal;
using StreamDetect.Training.Data;

namespace StreamDetect.Training.Discharges;

/// <summary>A bounded sample of labelled single-channel seconds, cut by the signal path that the bedside uses.</summary>
internal static class DischargeWindows
{
    public const int Length = 256;
    public const int UsualMostEpochs = 1000;

    public static ModelInput Input { get; } = new()
    {
        Montage = "tcp-22",
        Channels = ChannelMode.PerChannel,
        RateHz = Length,
        Band = new Band(LowHz: 0.5, HighHz: 49, Order: 4, NotchHz: [50, 60]),
        WindowSeconds = 1,
        HopSeconds = 0.25,
        Scaling = InputScaling.ZScore,
    };

    /// <param name="mostEpochs">Of each class in each dataset. An epoch takes about 23 kB.</param>
    public static List<DischargeWindow> Read(
        IEnumerable<string> folders, int seed, int mostEpochs = UsualMostEpochs, ChannelMap? map = null, BadFiles? bad = null, CancellationToken cancellation = default) =>
        Read(LabelledRecording.FindAll(folders, bad, map), seed, mostEpochs, bad, null, cancellation);

    public static List<DischargeWindow> Read(
        IReadOnlyList<LabelledRecording> recordings, int seed, int mostEpochs, BadFiles? bad, Action<double>? progress, CancellationToken cancellation)
    {
        var random = new Random(seed);
        var kept = recordings.Select(recording => recording.Dataset).Distinct()
            .SelectMany(dataset => ((bool[])[true, false]).Select(isPositive => (dataset, isPositive)))
            .ToDictionary(kind => kind, _ => new Reservoir<DischargeWindow[]>(mostEpochs));
        var (epochs, done) = (0, 0.0);
        _ = BadFiles.Skip(bad, recordings, recording =>
        {
            Cut(recording, (label, cutter) =>
            {
                cancellation.ThrowIfCancellationRequested();
                var epoch = epochs++;
                kept[(recording.Dataset, label.IsPositive)].Offer(random.NextDouble(), () => WindowsOf(recording, label, cutter, epoch, random));
            });
            progress?.Invoke(++done / recordings.Count);
            return recording;
        });
        return [.. kept.Values.SelectMany(reservoir => reservoir.Items).SelectMany(epoch => epoch)];
    }

    // Each label gets the window whose middle is nearest to it.
    private static void Cut(LabelledRecording recording, Action<EpochLabel, WindowCutter> onEpoch)
    {
        using var source = recording.Open();
        if (Input.WhyUnusable(source.Layout) is { } reason)
        {
            throw new StreamDetectException($"{recording.Name}: {reason}");
        }

        var labels = new Queue<EpochLabel>(EpochLabels.Of(recording.Events.Events, source.Duration?.TotalSeconds ?? 0));
        new WindowCutter(Input with { Scaling = InputScaling.Microvolts }, source.Layout, cutter =>
        {
            var middle = (cutter.Start + cutter.End).TotalSeconds / 2;
            while (labels.TryPeek(out var label) && label.MiddleSeconds < middle + (Input.HopSeconds / 2))
            {
                labels.Dequeue();
                if (label.MiddleSeconds > middle - Input.HopSeconds && UsableChannels(cutter).Count() >= Input.MinimumChannels)
                {
                    onEpoch(label, cutter);
                }
            }
        }).Run(source);
    }

    private static IEnumerable<int> UsableChannels(WindowCutter cutter) => Enumerable.Range(0, cutter.Channels.Count).Where(cutter.IsUsable);

    private static DischargeWindow[] WindowsOf(LabelledRecording recording, EpochLabel label, WindowCutter cutter, int epoch, Random random)
    {
        int[] usable = [.. UsableChannels(cutter)];
        var channels = Array.ConvertAll(usable, channel =>
        {
            var samples = new float[Length];
            cutter.CopyTo(channel, samples);
            return samples;
        });
        var taught = TaughtChannels.Choose(label, Array.ConvertAll(usable, channel => cutter.Channels[channel]), channels, random);
        Array.ForEach(channels, samples => ZScore.Apply(samples));
        return Array.ConvertAll(
            taught, channel => new DischargeWindow(channels[channel], label.IsPositive, label.EventType, recording.Patient, recording.Dataset, epoch) { EpochChannels = channels });
    }
}
