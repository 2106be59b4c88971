using StreamDetect.Recordings;
using StreamDetect.Server.Display;
using StreamDetect.Signal;

namespace StreamDetect.Cli.Reports;

/// <summary>The second reading of a recording, when its seizures are known.</summary>
internal static class EegPass
{
    /// <summary>Gives every frame to the trends, and cuts out the stretches, which are in order of time. Their seconds are the recording's.</summary>
    public static Dictionary<Stretch, PackedEeg> Run(
        IEegSource source, ReadingMontage montage, TrendRecorder trends, IEnumerable<Stretch> stretches, Action<double> progress, CancellationToken stop)
    {
        var packed = new Dictionary<Stretch, PackedEeg>();
        var waiting = new Queue<(Stretch Stretch, SignalCutter Cutter)>(stretches.Select(stretch => (stretch, new SignalCutter(montage, stretch.From, stretch.Until))));
        source.ReadBlocks(Take, progress, stop);
        PackUntil(TimeSpan.MaxValue);
        return packed;

        void Take(EegBlock block, ReadOnlySpan<float> frames)
        {
            var end = block.Start + source.Layout.TimeOf(block.Frames);
            trends.Add(frames, block.Start);
            foreach (var (_, cutter) in waiting.TakeWhile(cut => cut.Cutter.NeededFrom < end))
            {
                cutter.Add(frames, block.Start);
            }

            PackUntil(end);
        }

        void PackUntil(TimeSpan time)
        {
            while (waiting.TryPeek(out var cut) && cut.Stretch.Until <= time)
            {
                packed[cut.Stretch] = PackedEeg.Of(waiting.Dequeue().Cutter.ToMessage());
            }
        }
    }
}
