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
    /// <summary>Follows the name of a scalp model that is given depth contacts.</summary>
    public const string ScalpOnly = "learnt only scalp EEG, so its results on intracranial EEG cannot be trusted. Use a model whose card lists these channels";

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
        Channels == ChannelMode.Fixed
            ? Derivation.Of(Signal.Montage.Parse(Montage), source.Labels)
            : Derivation.Of(Signal.Montage.Parse(Montage), source.Labels, MostPooledChannels, MinimumChannels);

    /// <summary>The labels of the channels that are taken as stored, without pairing.</summary>
    public IEnumerable<string> ListStoredLabels() => Signal.Montage.Parse(Montage).StoredLabels;

    /// <summary>The fewest usable channels that give a score.</summary>
    public int CountNeededChannels() => Channels == ChannelMode.Fixed ? CountGraphChannels() : MinimumChannels;

    /// <summary>Why these windows cannot be cut from a source, or null if they can.</summary>
    public string? WhyUnusable(SignalLayout source)
    {
        var derivation = Derive(source);
        return source.WhyRateIsUnusable() ?? (derivation.Channels.Count >= CountNeededChannels()
            ? null
            : $"{CountNeededChannels()} bipolar channels are needed, and {derivation.Channels.Count} can be made: {derivation.DescribeMissing()}. "
                + $"If labels are missing or wrong, correct them with {ChannelMap.ChannelsCure}");
    }

    /// <summary>How the channels differ from those that the model learnt. Each line follows the model's name.</summary>
    internal IEnumerable<string> ListDoubts(SignalLayout source)
    {
        var derivation = Derive(source);
        var pairs = string.Join(", ", derivation.Channels);
        if (derivation.HasDepthStandIns)
        {
            yield return $"runs on neighbouring depth contacts ({pairs}), but {ScalpOnly}";
        }
        else if (derivation.StandIns.Count > 0)
        {
            yield return $"has too few of its own pairs, and runs on neighbouring electrodes ({pairs}). Its measured accuracy does not hold for them";
        }
        else if (derivation.MissingChannels.Count > 0)
        {
            yield return $"runs on {derivation.Channels.Count} channels: {derivation.DescribeMissing()}";
        }

        if (derivation.UnusedContacts > 0)
        {
            yield return $"does not read {derivation.UnusedContacts} of the intracranial channels";
        }
    }
}
