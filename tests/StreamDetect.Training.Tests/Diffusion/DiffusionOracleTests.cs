using StreamDetect.Training.Diffusion;
using StreamDetect.Training.Torch;
using static TorchSharp.torch;

namespace StreamDetect.Training.Tests.Diffusion;

public sealed class DiffusionOracleTests
{
    private readonly NoiseSchedule schedule = new(LinearBetas.Usual);

    [Fact]
    public void The_schedule_matches_the_reference()
    {
        var oracle = Outside.Oracle("zhang-diffusion");
        var steps = Enumerable.Range(0, schedule.Steps);

        Close.Equal(oracle.Doubles("beta"), steps.Select(schedule.Beta), 1e-9);
        Close.Equal(oracle.Doubles("alphaBar"), steps.Select(schedule.AlphaBar), 1e-9);
        Close.Equal(oracle.Doubles("posteriorVariance"), steps.Select(schedule.PosteriorVariance), 1e-9);
        Assert.Equal(Enumerable.Range(0, 51).Select(stride => 999 - (20 * stride)), schedule.Path(50));
    }

    [Fact]
    public void Each_step_forward_and_back_matches_the_reference()
    {
        var oracle = Outside.Oracle("zhang-diffusion");
        var estimate = oracle.Floats("predictedNoise");
        Assert.All(oracle.Items("steps"), step =>
        {
            var (t, noisy) = (step.Int("t"), step.Floats("xt"));
            Close.Equal(noisy, schedule.AddNoise(oracle.Floats("x0"), oracle.Floats("noise"), t), 1e-6);
            Close.Equal(step.Floats("reverseMean"), schedule.Ddpm(noisy, estimate, t, new float[noisy.Length]), 1e-6);
            Close.Equal(step.Floats("reverseSample"), schedule.Ddpm(noisy, estimate, t, oracle.Floats("z")), 1e-6);
            Close.Equal(step.Floats("x0Estimate"), schedule.EstimateClean(noisy, estimate, t), 1e-4);
            Close.Equal(step.Floats("ddim"), schedule.Ddim(noisy, estimate, t, step.Int("ddimTo")), 1e-6);
            Close.Equal(step.Floats("x0Estimate").Select(value => Math.Clamp(value, -1, 1)), schedule.EstimateClean(noisy, schedule.Bound(noisy, estimate, t, peak: 1), t), 1e-4);
        });
    }

    [Fact]
    public void The_network_and_its_exported_graph_match_the_published_code()
    {
        var oracle = Outside.Oracle("zhang-diffusion").GetProperty("network");
        var (input, expected) = (oracle.GetProperty("input").Floats("data"), oracle.GetProperty("output").Floats("data"));
        TorchRuntime.Start(threads: 1, seed: 1);
        using var scope = NewDisposeScope();
        using var frozen = no_grad();
        using var network = new WaveNetwork(new WaveShape(oracle.Int("width"), oracle.Int("blocks"), oracle.Int("dilationCycle"), oracle.Int("stepWidth")));
        Assert.Equal(oracle.GetProperty("weights").EnumerateObject().Select(weight => weight.Name).Order(), network.Weights.Keys.Order());
        foreach (var (name, weight) in network.Weights)
        {
            weight.copy_(tensor(oracle.GetProperty("weights").GetProperty(name).Floats("data"), weight.shape));
        }

        using var sampler = new Sampler(new(WaveGraph.Export(network, 16), new GeneratorCard(1, "spsw", 256, 16, 4, LinearBetas.Usual, new GeneratorSettings(), 1, [])));

        Close.Equal(expected, network.EstimateNoise(tensor(input, [3, 1, 1, 16]), tensor(oracle.Floats("t"), [3, 1])).data<float>(), 1e-3);
        Close.Equal(expected, input.Chunk(16).Zip(oracle.Ints("t"), sampler.EstimateNoise).SelectMany(row => row), 1e-3);
    }

    [Fact]
    public void Fid_density_and_coverage_match_the_reference() => Assert.All(Outside.Oracle("zhang-metrics").Items("cases"), sets =>
    {
        var (density, coverage) = Neighbourhoods.Measure(Rows("real"), Rows("fake"), sets.Int("k"));

        Assert.Equal(sets.Double("density"), density, 1e-9);
        Assert.Equal(sets.Double("coverage"), coverage, 1e-9);
        Assert.Equal(sets.Double("fid"), Frechet.Distance(Rows("real"), Rows("fake")), 1e-4);

        float[][] Rows(string name) => [.. sets.Floats(name).Chunk(sets.Items(name)[0].GetArrayLength())];
    });
}
