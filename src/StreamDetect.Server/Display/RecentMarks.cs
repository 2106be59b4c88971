using StreamDetect.Detection;
using StreamDetect.Server.Api;

namespace StreamDetect.Server.Display;

/// <summary>A stream's latest detections and spikes. Any thread may call it.</summary>
internal sealed class RecentMarks(TimeSpan kept)
{
    private readonly Lock gate = new();
    private readonly List<(TimeSpan Start, TimeSpan End)> seizures = [];
    private readonly Queue<Spike> spikes = [];

    public void Add(SeizureDetection detection)
    {
        using var held = gate.EnterScope();
        var start = detection.Start;
        while (seizures is [.., var last] && last.End >= start)
        {
            start = last.Start < start ? last.Start : start;
            seizures.RemoveAt(seizures.Count - 1);
        }

        seizures.Add((start, detection.End));
        while (detection.End - seizures[0].End > kept)
        {
            seizures.RemoveAt(0);
        }
    }

    public void Add(Spike spike)
    {
        using var held = gate.EnterScope();
        spikes.Enqueue(spike);
        while (spike.Time - spikes.Peek().Time > kept)
        {
            spikes.Dequeue();
        }
    }

    public V1.SignalMarks Since(TimeSpan from, string bed)
    {
        using var held = gate.EnterScope();
        return new()
        {
            Seizures = { seizures.Where(span => span.End > from).Select(span => new V1.SignalSpan { StartSeconds = span.Start.TotalSeconds, EndSeconds = span.End.TotalSeconds }) },
            Spikes = { spikes.Where(spike => spike.Time >= from).Select(spike => spike.ToMessage(bed)) },
        };
    }
}
