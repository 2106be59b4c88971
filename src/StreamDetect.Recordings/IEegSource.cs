using StreamDetect.Signal;

namespace StreamDetect.Recordings;

/// <summary>EEG that is read from start to end: a recording, or the simulator.</summary>
public interface IEegSource : IDisposable
{
    SignalLayout Layout { get; }

    /// <summary>From the first sample to the end of the last, gaps included. Null when the source is endless.</summary>
    TimeSpan? Duration { get; }

    /// <summary>Fills the buffer with as many whole frames as it can. A block never spans a gap. No frames means the end.</summary>
    EegBlock Read(Span<float> frames);
}

/// <param name="Frames">How many frames were written.</param>
/// <param name="Start">The first frame's time since the start of the source, gaps included.</param>
/// <param name="FollowsGap">Whether samples are missing just before this block.</param>
public readonly record struct EegBlock(int Frames, TimeSpan Start, bool FollowsGap);
