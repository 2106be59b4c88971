using StreamDetect.Signal;

namespace StreamDetect.Recordings;

/// <summary>Another source, under the labels and the scale that a channel map gives. It owns that source.</summary>
internal sealed class MappedSource(IEegSource inner, string[] labels, double[] gains) : IEegSource
{
    private readonly bool isScaled = gains.Any(gain => gain != 1);

    public SignalLayout Layout { get; } = inner.Layout with { Labels = labels };

    public TimeSpan? Duration => inner.Duration;

    public EegBlock Read(Span<float> frames)
    {
        var block = inner.Read(frames);
        for (var at = 0; isScaled && at < block.Frames * gains.Length; at += gains.Length)
        {
            for (var channel = 0; channel < gains.Length; channel++)
            {
                frames[at + channel] = (float)(frames[at + channel] * gains[channel]);
            }
        }

        return block;
    }

    public void Dispose() => inner.Dispose();
}
