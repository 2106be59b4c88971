using StreamDetect.Recordings;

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

    public void OnWindow(in WindowScore window) => Windows.Add(window);

    public void OnDetection(SeizureDetection detection) => Detections.Add(detection);

    public void OnSpike(Spike spike) => Spikes.Add(spike);
}
