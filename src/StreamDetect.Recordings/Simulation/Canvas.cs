using System.Numerics.Tensors;

namespace StreamDetect.Recordings.Simulation;

/// <summary>A short stretch of every electrode's signal, which activities add to.</summary>
internal sealed class Canvas(double rateHz)
{
    public const int Frames = 128;

    private readonly float[] samples = new float[Scalp.Count * Frames];
    private long firstFrame;

    public double SecondsAt(int frame) => (firstFrame + frame) / rateHz;

    public void Clear(long startFrame)
    {
        firstFrame = startFrame;
        Array.Clear(samples);
    }

    public void Add(ReadOnlySpan<float> wave, float[] field)
    {
        for (var electrode = 0; electrode < Scalp.Count; electrode++)
        {
            if (Math.Abs(field[electrode]) > 0.002f)
            {
                var row = samples.AsSpan(electrode * Frames, Frames);
                TensorPrimitives.MultiplyAdd(wave, field[electrode], row, row);
            }
        }
    }

    public void CopyTo(Span<float> interleaved, int fromFrame)
    {
        for (var electrode = 0; electrode < Scalp.Count; electrode++)
        {
            for (int to = electrode, from = (electrode * Frames) + fromFrame; to < interleaved.Length; to += Scalp.Count, from++)
            {
                interleaved[to] = samples[from];
            }
        }
    }
}
