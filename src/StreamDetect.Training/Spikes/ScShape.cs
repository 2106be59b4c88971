namespace StreamDetect.Training.Spikes;

/// <summary>The sizes of an SC network.</summary>
/// <param name="Channels">How many channels the network sees at once. With 1, every channel is scored by the same weights.</param>
/// <param name="Stride">Above 1, a first convolution shortens time by this factor. Wang's network has none.</param>
internal sealed record ScShape(int Channels, int WindowSamples, int Width, int Blocks, int Stride = 1)
{
    /// <summary>Positions in time after the first convolution.</summary>
    public int Steps => WindowSamples / Stride;

    public bool HasStem => Stride > 1;
}
