namespace StreamDetect.Training.Intracranial;

internal sealed record CnnSettings
{
    /// <summary>Table 2 of Wiszniewski and others, "Detection of epileptic seizures with the use of convolutional neural networks".</summary>
    public static CnnSettings Paper { get; } = new() { KernelChannels = 16, KernelSamples = 16, DenseWidth = 256, Epochs = 100, LearningRate = 1e-4, SlowsDown = false, AveragesOverTime = false };

    public int KernelChannels { get; init; } = 3;

    public int KernelSamples { get; init; } = 5;

    /// <summary>In the first of the three stages. Each doubles them.</summary>
    public int Filters { get; init; } = 8;

    public int DenseWidth { get; init; } = 64;

    public int Epochs { get; init; } = 30;

    public double LearningRate { get; init; } = 2e-3;

    /// <summary>Whether the learning rate falls towards 0 over the last third of the epochs.</summary>
    public bool SlowsDown { get; init; } = true;

    public int Threads { get; init; } = 1;

    /// <summary>Whether the dense layer gets each feature's mean over the second, and so need not learn a pattern anew at every place.</summary>
    public bool AveragesOverTime { get; init; } = true;
}
