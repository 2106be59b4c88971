using StreamDetect.Recordings;

namespace StreamDetect.Detection.Tests;

public sealed class AllocationTests : IDetectionListener
{
    private int scored;

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_calm_bed_allocates_nothing_once_it_runs(int shipped)
    {
        var plan = new SimulationPlan { Duration = TimeSpan.FromSeconds(40), ArtefactsPerMinute = 0 };
        using var source = new SimulatedEeg(plan);
        using var model = DetectionModel.Load(ShippedModels.Paths[shipped], InferenceProvider.Cpu);
        var pipeline = new Pipeline(model, source.Layout, this);
        var frames = Heard.FramesOf(plan);
        pipeline.Push(frames.AsSpan(0, frames.Length / 2));
        scored = 0;

        var before = GC.GetAllocatedBytesForCurrentThread();
        pipeline.Push(frames.AsSpan(frames.Length / 2));
        var allocated = GC.GetAllocatedBytesForCurrentThread() - before;

        Assert.Equal(20 / model.Card.Input.HopSeconds, scored);
        Assert.Equal(0, allocated);
    }

    void IDetectionListener.OnWindow(in WindowScore window) => scored += float.IsNaN(window.Score) ? 0 : 1;
}
