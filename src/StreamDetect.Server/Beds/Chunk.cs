using System.Buffers;

namespace StreamDetect.Server.Beds;

/// <summary>Unbroken frames in microvolts, on their way from the inlet to the pipelines.</summary>
/// <param name="Buffer">Rented from the shared pool. The last to use it calls <see cref="Release"/>.</param>
/// <param name="Values">How much of the buffer is filled.</param>
/// <param name="ReceivedAt">A timestamp of the daemon's clock.</param>
internal readonly record struct Chunk(float[] Buffer, int Values, TimeSpan Start, TimeSpan End, bool FollowsGap, long ReceivedAt)
{
    /// <summary>Another node has analysed these samples. Here they only fill the seizure model's windows and memory.</summary>
    public bool IsCovered { get; init; }

    /// <summary>Follows the last chunk of a connection.</summary>
    public static Chunk EndOfRun(TimeSpan at, long receivedAt) => new([], 0, at, at, FollowsGap: false, receivedAt);

    public bool IsEndOfRun => Values == 0;

    public ReadOnlySpan<float> Frames => Buffer.AsSpan(0, Values);

    public TimeSpan Length => End - Start;

    public void Release() => ArrayPool<float>.Shared.Return(Buffer);
}
