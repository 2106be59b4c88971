namespace StreamDetect.Training.Diffusion;

/// <summary>The size of a generator and of its training. The defaults suit one core.</summary>
internal sealed record GeneratorSettings
{
    /// <summary>The paper's network and sampler. It gives no training settings, so those are ours.</summary>
    public static GeneratorSettings Paper { get; } = new() { Width = 512, Blocks = 40, Updates = 100_000, BatchSize = 64, LearningRate = 2e-4, SamplingSteps = LinearBetas.Usual.Steps };

    public int Width { get; init; } = 32;

    public int Blocks { get; init; } = 8;

    public int Updates { get; init; } = 2000;

    public int BatchSize { get; init; } = 8;

    public double LearningRate { get; init; } = 4e-3;

    /// <summary>All of the schedule's steps is DDPM, and fewer is DDIM.</summary>
    public int SamplingSteps { get; init; } = 50;

    public WaveShape ToShape() => new(Width, Blocks, DilationCycle: 8, StepWidth: Width);
}
