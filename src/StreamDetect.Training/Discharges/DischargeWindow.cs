namespace StreamDetect.Training.Discharges;

/// <summary>One second of one bipolar channel, z-scored.</summary>
/// <param name="EventType">One of <see cref="EventTypes"/>.</param>
/// <param name="Epoch">The windows of one second of one recording share this number.</param>
internal sealed record DischargeWindow(float[] Samples, bool IsPositive, string EventType, string Patient, string Dataset, int Epoch)
{
    /// <summary>Every usable channel of its epoch. Only a few are taught, but an epoch's score is the maximum over all, as at the bedside.</summary>
    public IReadOnlyList<float[]>? EpochChannels { get; init; }
}
