using System.Buffers;

namespace StreamDetect.Detection;

/// <summary>Gives a model the usable channels of each window of one source, and keeps each channel's memory between windows.</summary>
public sealed class ChannelRunner(IWindowScorer scorer, ModelInput input, int channels)
{
    private readonly bool isFixed = input.Channels == ChannelMode.Fixed;
    private readonly int neededChannels = input.CountNeededChannels();
    private readonly int windowSamples = input.WindowSamples;
    private readonly int[] usable = new int[channels];
    private readonly float[] scores = new float[channels * scorer.Steps];
    private readonly float[] memories = new float[channels * scorer.MemorySize];
    private readonly float[] rowMemories = new float[channels * scorer.MemorySize];
    private int usableCount;

    /// <summary>The last window's usable channels, in order.</summary>
    public ReadOnlySpan<int> Usable => usable.AsSpan(0, usableCount);

    /// <summary>The last scored window's [rows, steps].</summary>
    public ReadOnlySpan<float> Scores => scores.AsSpan(0, Rows * scorer.Steps);

    /// <summary>While set, windows are scored against the memories but leave no trace in them.</summary>
    internal bool HoldsMemory { get; set; }

    private int Rows => isFixed ? 1 : usableCount;

    /// <summary>False when too few channels are usable.</summary>
    public bool TryScore(WindowCutter window)
    {
        usableCount = 0;
        for (var channel = 0; channel < channels; channel++)
        {
            if (window.IsUsable(channel))
            {
                usable[usableCount++] = channel;
            }
            else
            {
                // An electrode that is put back has another contact, and so another background.
                Memory(memories, isFixed ? 0 : channel).Clear();
            }
        }

        if (usableCount < neededChannels)
        {
            return false;
        }

        var samples = ArrayPool<float>.Shared.Rent(usableCount * windowSamples);
        for (var row = 0; row < usableCount; row++)
        {
            window.CopyTo(usable[row], samples.AsSpan(row * windowSamples));
            Memory(memories, usable[row]).CopyTo(Memory(rowMemories, row));
        }

        scorer.Score(samples, Rows, scores, rowMemories);
        ArrayPool<float>.Shared.Return(samples);
        for (var row = 0; row < Rows && !HoldsMemory; row++)
        {
            Memory(rowMemories, row).CopyTo(Memory(memories, usable[row]));
        }

        return true;
    }

    public void Forget()
    {
        Array.Clear(memories);
        HoldsMemory = false;
    }

    private Span<float> Memory(float[] all, int index) => all.AsSpan(index * scorer.MemorySize, scorer.MemorySize);
}
