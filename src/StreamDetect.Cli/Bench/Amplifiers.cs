using StreamDetect.Lsl;
using StreamDetect.Signal;

namespace StreamDetect.Cli.Bench;

/// <summary>LSL outlets that send prepared EEG in real time. Like real amplifiers, they are out of step with each other.</summary>
internal sealed class Amplifiers(SignalLayout layout, IReadOnlyList<float[]> patients) : IDisposable
{
    public const int ChunkSamples = 16;

    // Each chunk's time is cut into this many turns, and a bed keeps to one of them.
    private const int Turns = 16;

    private readonly List<Amplifier> beds = [];
    private readonly int chunkValues = ChunkSamples * layout.Labels.Count;
    private readonly double chunkSeconds = ChunkSamples / layout.RateHz;
    private volatile int chunks = patients[0].Length / layout.Labels.Count / ChunkSamples;
    private double startedAt;

    /// <summary>How much each bed sends in all.</summary>
    public double Seconds => chunks * chunkSeconds;

    public void Open(int count, LslConfig lsl)
    {
        for (var bed = 0; bed < count; bed++)
        {
            var info = new StreamInfo($"bed-{bed + 1}", "EEG", layout.Labels.Count, layout.RateHz)
            {
                Channels = [.. layout.Labels.Select(label => new ChannelInfo(label, "microvolts", "EEG"))],
            };
            var firstTurn = (int)((double)bed / count / chunkSeconds * Turns);
            beds.Add(new(new StreamOutlet(info, lsl), patients[bed % patients.Count], firstTurn, new double[chunks]));
        }
    }

    public Task WaitForInletsAsync(CancellationToken stop) => Task.WhenAll(beds.Select(bed => bed.Outlet.WaitForInletAsync(stop)));

    /// <summary>The beds start within a second of each other.</summary>
    public Task SendAsync(CancellationToken stop)
    {
        startedAt = LslClock.Now;
        return Task.Factory.StartNew(() => Send(stop), stop, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    /// <summary>Ends a quarter of a second past a whole one, so that no window is left waiting for the resampler.</summary>
    public void EndSoon() => chunks = Math.Min(chunks, (int)Math.Round((Math.Ceiling(LslClock.Now - startedAt) + 0.25) / chunkSeconds));

    /// <summary>When the sample that ends at this sample time was handed to the outlet.</summary>
    public double SentAt(string bed, double seconds) =>
        beds.Find(amplifier => amplifier.Outlet.Info.Name == bed)!.SentAt[((int)Math.Round(seconds * layout.RateHz) - 1) / ChunkSamples];

    public void Dispose() => beds.ForEach(bed => bed.Outlet.Dispose());

    private void Send(CancellationToken stop)
    {
        var inTurn = beds.ToLookup(bed => bed.FirstTurn % Turns);
        for (var turn = 0; turn < beds[^1].FirstTurn + (chunks * Turns) && !stop.IsCancellationRequested; turn++)
        {
            Thread.Sleep(TimeSpan.FromSeconds(Math.Max(0, startedAt + (turn * chunkSeconds / Turns) - LslClock.Now)));
            foreach (var bed in inTurn[turn % Turns])
            {
                if ((turn - bed.FirstTurn) / Turns is >= 0 and var chunk && chunk < chunks)
                {
                    bed.SentAt[chunk] = LslClock.Now;
                    bed.Outlet.Push<float>(bed.Eeg.AsSpan(chunk * chunkValues, chunkValues), startedAt + (chunk * chunkSeconds));
                }
            }
        }
    }

    private sealed record Amplifier(StreamOutlet Outlet, float[] Eeg, int FirstTurn, double[] SentAt);
}
