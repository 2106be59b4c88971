namespace StreamDetect.Detection.Gpu;

/// <summary>The sizes of one row of a model: what it takes, gives and remembers.</summary>
internal sealed record RowLayout(ChannelMode Mode, int Channels, int Samples, int Steps, int MemorySize)
{
    public int Length => Channels * Samples;

    public static RowLayout Of(ModelInput input, IWindowScorer scorer) =>
        new(input.Channels, input.CountGraphChannels(), input.WindowSamples, scorer.Steps, scorer.MemorySize);
}
