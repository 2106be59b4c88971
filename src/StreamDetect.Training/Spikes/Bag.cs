namespace StreamDetect.Training.Spikes;

/// <summary>One window of every channel, under one label. Marks name no channel, so the network has to find which ones carry it.</summary>
/// <param name="Samples">Channel after channel, each z-scored.</param>
/// <param name="CountedSteps">The steps that the label speaks for.</param>
internal sealed record Bag(float[] Samples, bool[] CountedSteps)
{
    public int Channels => Samples.Length / SpikeSettings.WindowSamples;
}
