using System.Numerics.Tensors;
using StreamDetect.Detection;
using StreamDetect.Signal;
using StreamDetect.Training.Diffusion;
using StreamDetect.Training.Discharges;
using StreamDetect.Training.Torch;

namespace StreamDetect.Training.Tests.Diffusion;

public sealed class GeneratorTests
{
    private const int Period = 16;

    // Sines of one period, at any phase.
    private static readonly Lazy<Generator> OfSines = new(() =>
    {
        TorchRuntime.Start(threads: 1, seed: 1);
        DischargeWindow[] sines = [.. Enumerable.Range(0, Period).Select(phase => new DischargeWindow(
            Waves.ZScored([.. Enumerable.Range(phase, 48).Select(at => MathF.Sin(MathF.Tau * at / Period))]), true, "spsw", $"sub-{phase % 2}", "ward", phase))];
        return GeneratorTrainer.Train(new GeneratorSettings { Width = 8, Blocks = 4, Updates = 200, LearningRate = 0.02, SamplingSteps = 20 }, sines, 1, _ => { }, default);
    });

    [Theory]
    [InlineData(20)]
    [InlineData(1000)]
    public void Ddim_and_ddpm_give_the_rhythm_that_was_learnt(int steps)
    {
        var card = OfSines.Value.Card;
        var samples = Draw(OfSines.Value with { Card = card with { Settings = card.Settings with { SamplingSteps = steps } } }, seed: 1, threads: 1);

        // Half a period later, a sine is its own opposite. Noise would give 0.
        Assert.InRange(samples.Average(sample => TensorPrimitives.CosineSimilarity(sample.AsSpan(Period / 2), sample.AsSpan(..^(Period / 2)))), -1, -0.6);
    }

    [Fact]
    public void A_stored_generator_gives_the_same_samples_and_is_refused_as_a_detector()
    {
        using var scratch = new ScratchFolder();
        var path = scratch.PathOf("spsw.onnx");
        OfSines.Value.Write(path);

        var stored = Generator.Read(path);

        Assert.Equal([new("ward", "sub-0"), new("ward", "sub-1")], stored.Card.Patients);
        Assert.Equal(Draw(OfSines.Value, seed: 5, threads: 1), Draw(stored, seed: 5, threads: 2));
        Assert.NotEqual(Draw(stored, seed: 5, threads: 1), Draw(stored, seed: 6, threads: 1));
        Assert.Equal($"{path}: it is a generator of synthetic spikes, not a detector", Assert.Throws<StreamDetectException>(() => DetectionModel.Load(path)).Message);
    }

    [Fact]
    public void A_file_that_is_no_usable_generator_is_refused_with_the_cause()
    {
        using var scratch = new ScratchFolder();
        var card = OfSines.Value.Card;

        AssertRefused(scratch.PathOf("absent.onnx"), "no such file");
        AssertRefused(scratch.Write("text.onnx", "not a model"), "not an ONNX model");
        AssertRefused(Path.Combine(Outside.RepositoryRoot, "models", "spike.onnx"), "not a generator");
        AssertRefused(With(card with { FormatVersion = 2 }), "its format is 2");
        AssertRefused(With(card with { Schedule = card.Schedule with { Steps = 0 } }), "out of range");
        AssertRefused(With(card with { WindowSamples = 50 }), "cannot run");

        string With(GeneratorCard changed)
        {
            (OfSines.Value with { Card = changed }).Write(scratch.PathOf("changed.onnx"));
            return scratch.PathOf("changed.onnx");
        }

        static void AssertRefused(string path, string cause) =>
            Assert.Contains(cause, Assert.Throws<StreamDetectException>(() => Draw(Generator.Read(path), seed: 1, threads: 1)).Message, StringComparison.Ordinal);
    }

    private static float[][] Draw(Generator generator, int seed, int threads) => generator.Sample(8, seed, threads, TestContext.Current.CancellationToken);
}
