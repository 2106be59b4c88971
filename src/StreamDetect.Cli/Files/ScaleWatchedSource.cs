using StreamDetect.Recordings;
using StreamDetect.Signal;

namespace StreamDetect.Cli.Files;

/// <summary>Judges a source's amplitude as it is read, and owns the source.</summary>
internal sealed class ScaleWatchedSource(IEegSource inner, Func<SignalLayout, Derivation> derive) : IEegSource
{
    private ScaleTally? tally;

    public SignalLayout Layout => inner.Layout;

    public TimeSpan? Duration => inner.Duration;

    public EegBlock Read(Span<float> frames)
    {
        var block = inner.Read(frames);
        (tally ??= new ScaleTally(Layout, derive(Layout))).Push(frames[..(block.Frames * Layout.Labels.Count)]);
        return block;
    }

    /// <summary>Call at the end. Wrong units must never pass for a recording without seizures.</summary>
    /// <exception cref="StreamDetectException">Most of the recording cannot be EEG.</exception>
    public IEnumerable<string> Judge() => tally switch
    {
        { Problem: { } problem, IsMostlyImplausible: true } => throw new StreamDetectException($"not analysed. {problem}"),
        { Problem: { } problem } => [$"the results cannot be trusted for {tally.Implausible.TotalSeconds:0.#} s of the recording. {problem}"],
        _ => [],
    };

    public void Dispose() => inner.Dispose();
}
