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
        usableCount = FindUsable(window, usable);
        if (!TryRecall())
        {
            return false;
        }

        var samples = ArrayPool<float>.Shared.Rent(usableCount * windowSamples);
        CopyRows(window, Usable, windowSamples, samples);
        scorer.Score(samples, Rows, scores, rowMemories);
        ArrayPool<float>.Shared.Return(samples);
        Remember();
        return true;
    }

    internal void Forget()
    {
        Array.Clear(memories);
        HoldsMemory = false;
    }

    /// <returns>How many channels were listed.</returns>
    internal static int FindUsable(WindowCutter window, Span<int> usable)
    {
        var count = 0;
        for (var channel = 0; channel < usable.Length; channel++)
        {
            if (window.IsUsable(channel))
            {
                usable[count++] = channel;
            }
        }

        return count;
    }

    internal static void CopyRows(WindowCutter window, ReadOnlySpan<int> usable, int windowSamples, Span<float> samples)
    {
        for (var row = 0; row < usable.Length; row++)
        {
            window.CopyTo(usable[row], samples[(row * windowSamples)..]);
        }
    }

    /// <summary>As <see cref="TryScore(WindowCutter)"/>, for a window whose first stage is done.</summary>
    internal bool TryScore(CutWindow window)
    {
        window.Usable.CopyTo(usable);
        usableCount = window.Usable.Length;
        if (!TryRecall())
        {
            return false;
        }

        window.Finish(scores, rowMemories);
        Remember();
        return true;
    }

    private bool TryRecall()
    {
        for (int channel = 0, row = 0; channel < channels; channel++)
        {
            if (row < usableCount && usable[row] == channel)
            {
                Memory(memories, channel).CopyTo(Memory(rowMemories, row++));
            }
            else
            {
                // An electrode that is put back has another contact, and so another background.
                Memory(memories, isFixed ? 0 : channel).Clear();
            }
        }

        return usableCount >= neededChannels;
    }

    private void Remember()
    {
        for (var row = 0; row < Rows && !HoldsMemory; row++)
        {
            Memory(rowMemories, row).CopyTo(Memory(memories, usable[row]));
        }
    }

    private Span<float> Memory(float[] all, int index) => all.AsSpan(index * scorer.MemorySize, scorer.MemorySize);
}
