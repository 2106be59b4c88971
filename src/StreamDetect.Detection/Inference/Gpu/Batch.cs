using System.Numerics;

namespace StreamDetect.Detection.Gpu;

/// <summary>Runs a packed batch, and fills its results.</summary>
internal interface IBatchRunner : IDisposable
{
    void Run(Batch batch);
}

/// <summary>Several beds' windows in reused buffers. They are padded to a few sizes, since a GPU plans and allocates anew for each shape.</summary>
/// <param name="layout">The model's rows.</param>
/// <param name="joinsBeds">False for a graph that must see one bed as it is, with no neighbour and no padding.</param>
internal sealed class Batch(RowLayout layout, bool joinsBeds)
{
    private const int MostJoinedBeds = 16;

    // Doubled twice, it just holds the 18 to 22 channels of a bed.
    private const int FewestRows = 6;

    public RowLayout Layout => layout;

    public int MostBeds => joinsBeds ? MostJoinedBeds : 1;

    public List<GpuRequest> Requests { get; } = [];

    /// <summary>Padding included. RowsEach is above 1 only for a model that takes its channels together.</summary>
    public (int N, int RowsEach) Shape { get; private set; }

    public int Rows => Shape.N * Shape.RowsEach;

    public float[] Windows { get; private set; } = [];

    public float[] Memory { get; private set; } = [];

    public float[] Scores { get; private set; } = [];

    public float[] NextMemory { get; private set; } = [];

    public bool HasRoomFor(GpuRequest request) =>
        Requests.Count == 0 || (Requests.Count < MostBeds && (layout.Mode != ChannelMode.Together || request.Rows == Requests[0].Rows));

    public void RunOn(IBatchRunner runner)
    {
        Pack();
        runner.Run(this);
        var row = 0;
        foreach (var request in Requests)
        {
            Scores.AsSpan(row * layout.Steps, request.Scores.Length).CopyTo(request.Scores);
            NextMemory.AsSpan(row * layout.MemorySize, request.NextMemory.Length).CopyTo(request.NextMemory);
            row += request.Rows;
        }
    }

    private void Pack()
    {
        var used = 0;
        foreach (var request in Requests)
        {
            used += request.Rows;
        }

        Shape = layout.Mode switch
        {
            ChannelMode.Together => (Pad(Requests.Count, 1), Requests[0].Rows),
            ChannelMode.PerChannel => (Pad(used, FewestRows), 1),
            _ => (Pad(used, 1), 1),
        };
        if (Windows.Length < Rows * layout.Length)
        {
            (Windows, Scores) = (GC.AllocateArray<float>(Rows * layout.Length, pinned: true), new float[Rows * layout.Steps]);
            (Memory, NextMemory) = (GC.AllocateArray<float>(Rows * layout.MemorySize, pinned: true), new float[Rows * layout.MemorySize]);
        }

        Array.Clear(Memory, 0, Rows * layout.MemorySize);
        Array.Clear(Windows, used * layout.Length, (Rows - used) * layout.Length);
        var row = 0;
        foreach (var request in Requests)
        {
            request.Windows.AsSpan(0, request.Rows * layout.Length).CopyTo(Windows.AsSpan(row * layout.Length));
            request.Memory?.AsSpan(0, request.Rows * layout.MemorySize).CopyTo(Memory.AsSpan(row * layout.MemorySize));
            row += request.Rows;
        }
    }

    private int Pad(int count, int unit) => joinsBeds ? unit * (int)BitOperations.RoundUpToPowerOf2((uint)((count + unit - 1) / unit)) : count;
}
