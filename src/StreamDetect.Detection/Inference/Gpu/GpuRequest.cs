namespace StreamDetect.Detection.Gpu;

/// <summary>One caller's window. Results land here and not with the caller, so a run that ends late or badly can spoil nothing.</summary>
internal sealed class GpuRequest
{
    private float[] scores = [];
    private float[] nextMemory = [];
    private int scoreCount;
    private int memoryCount;

    public float[] Windows { get; private set; } = [];

    public float[]? Memory { get; private set; }

    public int Rows { get; private set; }

    public long QueuedAt { get; set; }

    public bool IsDone { get; set; }

    public Span<float> Scores => scores.AsSpan(0, scoreCount);

    public Span<float> NextMemory => nextMemory.AsSpan(0, memoryCount);

    public GpuRequest Set(RowLayout layout, float[] windows, int rows, float[]? memory)
    {
        (Windows, Rows, Memory, IsDone) = (windows, rows, memory, false);
        (scoreCount, memoryCount) = (rows * layout.Steps, rows * layout.MemorySize);
        if (scores.Length < scoreCount)
        {
            (scores, nextMemory) = (new float[scoreCount], new float[memoryCount]);
        }

        return this;
    }
}
