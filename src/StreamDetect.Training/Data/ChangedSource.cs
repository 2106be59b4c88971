using StreamDetect.Recordings;
using StreamDetect.Signal;

namespace StreamDetect.Training.Data;

/// <summary>A source that alters another, and owns it.</summary>
internal abstract class ChangedSource(IEegSource inner) : IEegSource
{
    public virtual SignalLayout Layout => inner.Layout;

    public virtual TimeSpan? Duration => inner.Duration;

    protected IEegSource Inner => inner;

    public abstract EegBlock Read(Span<float> frames);

    public void Dispose() => inner.Dispose();
}
