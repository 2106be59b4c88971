using System.Text.Json.Serialization;
using StreamDetect.Signal;

namespace StreamDetect.Detection;

public enum ChannelMode
{
    /// <summary>The graph scores one channel at a time, and the pipeline pools those that are there.</summary>
    PerChannel,

    /// <summary>The graph takes all the channels that are there, however many, and scores each in the light of the others.</summary>
    Together,

    /// <summary>The graph takes all the montage's channels, in order.</summary>
    Fixed,
}

public enum InputScaling
{
    Microvolts,
    ZScore,
}

/// <summary>The windows that a model expects.</summary>
public sealed record ModelInput
{
    private const int MostPooledChannels = 22;

    /// <summary>A name or a list of pairs, as <see cref="Signal.Montage.Parse"/> reads it.</summary>
    public required string Montage { get; init; }

    public required ChannelMode Channels { get; init; }

    /// <summary>With fewer usable channels than this, a model without a fixed montage gives no score.</summary>
    public int MinimumChannels { get; init; } = 2;

    public required double RateHz { get; init; }

    public required Band Band { get; init; }

    public required double WindowSeconds { get; init; }

    public required double HopSeconds { get; init; }

    public required InputScaling Scaling { get; init; }

    [JsonIgnore]
    public int WindowSamples => (int)Math.Round(WindowSeconds * RateHz);

    [JsonIgnore]
    public int HopSamples => (int)Math.Round(HopSeconds * RateHz);

    /// <summary>The channels in one row. A row is what gets one score: a single channel, or a whole fixed montage.</summary>
    public int CountGraphChannels() => Channels == ChannelMode.Fixed ? Signal.Montage.Parse(Montage).Channels.Count : 1;

    public Derivation Derive(SignalLayout source) =>
        Derivation.Of(Signal.Montage.Parse(Montage), source.Labels, Channels == ChannelMode.Fixed ? 0 : MostPooledChannels);

    /// <summary>The fewest usable channels that give a score.</summary>
    public int CountNeededChannels() => Channels == ChannelMode.Fixed ? CountGraphChannels() : MinimumChannels;

    /// <summary>Why these windows cannot be cut from a source, or null if they can.</summary>
    public string? WhyUnusable(SignalLayout source)
    {
        var derivation = Derive(source);
        return source.WhyRateIsUnusable() ?? (derivation.Channels.Count >= CountNeededChannels()
            ? null
            : $"{CountNeededChannels()} bipolar channels are needed, and {derivation.Channels.Count} can be made: {derivation.DescribeMissing()}");
    }
}
