using StreamDetect.Recordings;
using StreamDetect.Training.Data;

namespace StreamDetect.Training.Tests.Data;

public sealed class VariationsTests
{
    private static readonly LabelledRecording Original = Ward.Recording("a", 40, Ward.Seizure(20, 30));

    [Fact]
    public void Stretching_keeps_the_samples_and_moves_the_rate_and_the_labels()
    {
        var stretched = Original.Stretched(1.25);

        using var source = stretched.Open();
        Assert.Equal((102.4, TimeSpan.FromSeconds(50)), (source.Layout.RateHz, source.Duration));
        Assert.Equal([(25, 37.5)], Spans(stretched));
        Assert.Equal(Samples(Original), Samples(stretched));
    }

    [Fact]
    public void An_excerpt_starts_at_zero_with_the_samples_and_labels_of_its_span()
    {
        var excerpt = Original.Between(12.5, 33);

        using var source = excerpt.Open();
        Assert.Equal(TimeSpan.FromSeconds(20.5), source.Duration);
        Assert.Equal(0, source.Read(new float[100]).Start.TotalSeconds, 1e-6);
        Assert.Equal([(7.5, 17.5)], Spans(excerpt));
        Assert.Equal(Samples(Original)[(25 * Ward.RateHz)..(66 * Ward.RateHz)], Samples(excerpt));
    }

    [Fact]
    public void An_added_seizure_is_labelled_and_reaches_a_pair_as_the_difference_of_its_electrodes()
    {
        var seizure = new PlannedEvent(ActivityKind.FocalSeizure, TimeSpan.FromSeconds(2), TimeSpan.FromSeconds(12)) { Electrode = "C3" };
        var plan = new SimulationPlan { Duration = TimeSpan.FromSeconds(40), RateHz = Ward.RateHz, Brain = BrainState.None, ArtefactsPerMinute = 0, Events = [seizure] };
        using var alone = new SimulatedEeg(plan);
        var sites = alone.Layout.Labels.ToList();
        float[] expected = [.. Samples(Original with { Open = () => new SimulatedEeg(plan) }).Chunk(sites.Count).Select(frame => frame[sites.IndexOf("C3")] - frame[sites.IndexOf("P3")])];

        var changed = Original.WithAdded(plan);

        Assert.Equal([(2, 14), (20, 30)], Spans(changed).Order());
        Assert.InRange(expected.Max(), 10, 1000);
        Close.Equal(expected, Samples(changed).Zip(Samples(Original), (after, before) => after - before).Where((_, index) => index % 2 == 0), 1e-3);
    }

    private static IEnumerable<(double, double)> Spans(LabelledRecording recording) => recording.Events.Seizures.Select(row => (row.OnsetSeconds, row.EndSeconds));

    private static float[] Samples(LabelledRecording recording)
    {
        using var source = recording.Open();
        var (samples, buffer) = (new List<float>(), new float[77 * source.Layout.Labels.Count]);
        while (source.Read(buffer) is { Frames: > 0 } block)
        {
            samples.AddRange(buffer.AsSpan(0, block.Frames * source.Layout.Labels.Count));
        }

        return [.. samples];
    }
}
