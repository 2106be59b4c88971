using System.Collections.Concurrent;
using StreamDetect.Lsl;
using StreamDetect.Recordings;

namespace StreamDetect.Cli.Tests.Cluster;

/// <summary>Amplifiers that send simulated EEG without waiting for anyone, as real ones do. It has a spike every few seconds.</summary>
internal sealed class LiveBeds : IDisposable
{
    private const int RateHz = 256;
    private const int ChunkSamples = 32;
    private const int CalmSeconds = 60;
    private const int SeizureSeconds = 14;

    // Five electrodes spare the processor. tests/soak/failover.sh sends them all.
    private static readonly string[] Labels = Environment.GetEnvironmentVariable("STREAMDETECT_WHOLE_CAP") is null ? ["Fp1", "F7", "T7", "P7", "O1"] : AllLabels();
    private static readonly float[] Calm = Simulate(CalmSeconds, new(ActivityKind.Spike, TimeSpan.FromSeconds(2)) { RepeatEvery = TimeSpan.FromSeconds(4), Electrode = "T7" });
    private static readonly float[] Seizure = Simulate(SeizureSeconds, new(ActivityKind.GeneralisedSeizure, TimeSpan.Zero, TimeSpan.FromSeconds(SeizureSeconds)));

    private readonly ConcurrentDictionary<string, long> seizingFrom = [];
    private readonly List<StreamOutlet> outlets;
    private readonly Thread sender;
    private volatile bool isOver;
    private long chunk;

    public LiveBeds(int count, LslConfig lsl, double speed)
    {
        outlets = [.. Enumerable.Range(1, count).Select(bed => new StreamOutlet(Describe($"bed-{bed:00}"), lsl))];
        sender = new Thread(() => Send(speed));
        sender.Start();
    }

    /// <summary>A short seizure begins now.</summary>
    public void Seize(string bed) => seizingFrom[bed] = Volatile.Read(ref chunk);

    public void Dispose()
    {
        isOver = true;
        sender.Join();
        outlets.ForEach(outlet => outlet.Dispose());
    }

    private static string[] AllLabels()
    {
        using var eeg = new SimulatedEeg(new());
        return [.. eeg.Layout.Labels];
    }

    private static StreamInfo Describe(string name) =>
        new(name, "EEG", Labels.Length, RateHz) { SourceId = name, Channels = [.. Labels.Select(label => new ChannelInfo(label, "uV"))] };

    private static float[] Simulate(int seconds, PlannedEvent planned)
    {
        using var eeg = new SimulatedEeg(new() { Seed = 1, ArtefactsPerMinute = 0, Events = [planned] });
        var all = eeg.Layout.Labels.ToList();
        var values = new float[seconds * RateHz * all.Count];
        for (var filled = 0; filled < values.Length;)
        {
            filled += eeg.Read(values.AsSpan(filled)).Frames * all.Count;
        }

        return [.. values.Chunk(all.Count).SelectMany(frame => Labels.Select(label => frame[all.IndexOf(label)]))];
    }

    private void Send(double speed)
    {
        var (start, chunkSeconds, chunkValues) = (LslClock.Now, (double)ChunkSamples / RateHz, ChunkSamples * Labels.Length);
        for (; !isOver; Interlocked.Increment(ref chunk))
        {
            Thread.Sleep(TimeSpan.FromSeconds(Math.Max(0, start + (chunk * chunkSeconds / speed) - LslClock.Now)));
            foreach (var outlet in outlets)
            {
                var inSeizure = seizingFrom.TryGetValue(outlet.Info.Name, out var from) ? (chunk - from) * chunkValues : long.MaxValue;
                var values = inSeizure < Seizure.Length ? Seizure.AsSpan((int)inSeizure) : Calm.AsSpan((int)(chunk * chunkValues % Calm.Length));
                outlet.Push<float>(values[..chunkValues], start + (chunk * chunkSeconds));
            }
        }
    }
}
