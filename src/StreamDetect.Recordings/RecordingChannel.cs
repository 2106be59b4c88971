using StreamDetect.Signal;

namespace StreamDetect.Recordings;

/// <param name="Label">The label as stored.</param>
/// <param name="Meaning">What the label says, read with the file's other labels.</param>
/// <param name="Unit">The unit as stored.</param>
/// <param name="RateHz">This channel's own rate.</param>
/// <param name="Samples">How many samples the file holds.</param>
/// <param name="Values">What the samples are once read.</param>
public sealed record RecordingChannel(string Label, ChannelLabel Meaning, string Unit, double RateHz, long Samples, ChannelValues Values)
{
    /// <summary>"T7" or "Fp1-F7". Null for anything else, such as an electrode's name on a signal that is no voltage.</summary>
    public string? Electrode => Values is ChannelValues.Microvolts or ChannelValues.NoScale && Meaning.IsEeg ? Meaning.Name : null;

    /// <summary>Whether a channel without a scale is read as the file's own numbers, so that a unit would give it one.</summary>
    internal bool LacksOnlyUnit { get; init; }
}

public enum ChannelValues
{
    Microvolts,
    OtherUnit,

    /// <summary>Trigger and amplifier state, never scaled.</summary>
    Bits,

    /// <summary>The file does not say how large the values are, so they cannot be analysed.</summary>
    NoScale,
}
