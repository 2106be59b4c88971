using StreamDetect.Recordings;
using StreamDetect.Server.Display;
using StreamDetect.Signal;

namespace StreamDetect.Cli.Reports;

/// <summary>The second reading of a recording, when its seizures are known.</summary>
internal static class EegPass
{
    private const int BlockFrames = 2048;

    /// <summary>Gives every frame to the trends, and cuts out the stretches, which are in order of time. Their seconds are the recording's.</summary>
    public static Dictionary<Stretch, PackedEeg> Run(
        IEegSource source, ReadingMontage montage, TrendRecorder trends, IEnumerable<Stretch> stretches, Action<double> progress, CancellationToken stop)
    {
        var packed = new Dictionary<Stretch, PackedEeg>();
        var waiting = new Queue<(Stretch Stretch, SignalCutter Cutter)>(stretches.Select(stretch => (stretch, new SignalCutter(montage, stretch.From, stretch.Until))));
        var width = source.Layout.Labels.Count;
        var buffer = new float[BlockFrames * width];
        while (source.Read(buffer) is { Frames: > 0 } block)
        {
            stop.ThrowIfCancellationRequested();
            var frames = buffer.AsSpan(0, block.Frames * width);
            var end = block.Start + source.Layout.TimeOf(block.Frames);
            trends.Add(frames, block.Start);
            foreach (var (_, cutter) in waiting.TakeWhile(cut => cut.Cutter.NeededFrom < end))
            {
                cutter.Add(frames, block.Start);
            }

            PackUntil(end);
            progress(end / source.Duration ?? 0);
        }

        PackUntil(TimeSpan.MaxValue);
        return packed;

        void PackUntil(TimeSpan time)
        {
            while (waiting.TryPeek(out var cut) && cut.Stretch.Until <= time)
            {
                packed[cut.Stretch] = PackedEeg.Of(waiting.Dequeue().Cutter.ToMessage());
            }
        }
    }
}
