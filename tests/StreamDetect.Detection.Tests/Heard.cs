using StreamDetect.Recordings;
using StreamDetect.Signal;

namespace StreamDetect.Detection.Tests;

/// <summary>Everything that a pipeline reported.</summary>
internal sealed class Heard : IDetectionListener
{
    public List<WindowScore> Windows { get; } = [];

    public List<SeizureDetection> Detections { get; } = [];

    public List<Spike> Spikes { get; } = [];

    public static float[] FramesOf(SimulationPlan plan)
    {
        using var source = new SimulatedEeg(plan);
        var frames = new float[(int)Math.Round(plan.Duration!.Value.TotalSeconds * plan.RateHz) * source.Layout.Labels.Count];
        source.Read(frames);
        return frames;
    }

    public static Heard From(DetectionModel model, SimulationPlan plan, Action<float[]>? spoil = null)
    {
        using var source = new SimulatedEeg(plan);
        var frames = FramesOf(plan);
        spoil?.Invoke(frames);
        var heard = new Heard();
        var pipeline = new Pipeline(model, source.Layout, heard);
        pipeline.Push(frames);
        pipeline.Finish();
        return heard;
    }

    /// <summary>Five half hours of real sleep. Their one channel is given as both C3-P3 and C4-P4.</summary>
    public static Heard[] FromSleep(DetectionModel model, string? sensitivity = null) =>
    [
        .. Dataset.Find(Outside.Shared("data/sleep")).Select(night =>
        {
            using var source = Recording.Open(night.Path).OpenEeg();
            var heard = new Heard();
            var pipeline = new Pipeline(model, new SignalLayout(["C3-P3", "C4-P4"], source.Layout.RateHz), heard, sensitivity);
            var samples = new float[4096];
            while (source.Read(samples).Frames is > 0 and var count)
            {
                pipeline.Push([.. samples.Take(count).SelectMany(sample => new[] { sample, sample })]);
            }

            return heard;
        }),
    ];

    public void OnWindow(in WindowScore window) => Windows.Add(window);

    public void OnDetection(SeizureDetection detection) => Detections.Add(detection);

    public void OnSpike(Spike spike) => Spikes.Add(spike);
}
