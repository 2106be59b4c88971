namespace StreamDetect.Signal;

/// <summary>
/// Watches the source channels that a montage reads, for bad electrodes and implausible units. It counts samples, so neither
/// speed nor chunking changes a verdict. Not thread-safe.
/// </summary>
public sealed class SignalQuality
{
    internal const double StretchSeconds = 0.5;

    private readonly int width;
    private readonly int stretchFrames;
    private readonly ElectrodeCheck[] electrodes;
    private readonly (ElectrodeCheck? Plus, ElectrodeCheck? Minus)[] channels;
    private readonly ExtentMeter extents;
    private readonly ScaleCheck scale;
    private int framesInStretch;

    public SignalQuality(SignalLayout source, Derivation derivation)
    {
        (width, stretchFrames) = (source.Labels.Count, (int)Math.Ceiling(StretchSeconds * source.RateHz));
        var checks = derivation.Terms.SelectMany(term => new[] { term.Plus, term.Minus }).Except([Derivation.NoChannel])
            .ToDictionary(index => index, index => new ElectrodeCheck(ChannelLabel.Parse(source.Labels[index]), source.Labels[index]));
        electrodes = [.. checks.OrderBy(entry => entry.Key).Select(entry => entry.Value)];
        channels = [.. derivation.Terms.Select(term => (checks.GetValueOrDefault(term.Plus), checks.GetValueOrDefault(term.Minus)))];
        extents = new ExtentMeter([.. checks.Keys.Order().Select(index => (index, Derivation.NoChannel))]);
        scale = new ScaleCheck(derivation);
        Names = [.. electrodes.Select(electrode => electrode.Name)];
        (SoundChannels, UnsuspectedChannels) = (channels.Length, channels.Length);
    }

    /// <summary>What is watched: electrodes such as "T7", or the pairs of a bipolar source.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>The montage's channels that have no faulty electrode.</summary>
    public int SoundChannels { get; private set; }

    /// <summary>The sound channels that also looked well in the last half second.</summary>
    public int UnsuspectedChannels { get; private set; }

    /// <summary>A sentence with the likely cause, once the amplitude has been implausible for 3 s.</summary>
    public string? WhyImplausible => scale.Problem;

    /// <summary>A fault shows once it has lasted 3 s, and until 2 s have been clean.</summary>
    /// <param name="electrode">An index into <see cref="Names"/>.</param>
    public ElectrodeFault FaultOf(int electrode) => electrodes[electrode].Fault;

    /// <summary>Takes whole frames, in microvolts.</summary>
    public void Push(ReadOnlySpan<float> frames)
    {
        while (!frames.IsEmpty)
        {
            var part = frames[..(Math.Clamp(frames.Length / width, 1, stretchFrames - framesInStretch) * width)];
            scale.Add(part, width);
            extents.Add(part, width);
            frames = frames[part.Length..];
            framesInStretch = (framesInStretch + (part.Length / width)) % stretchFrames;
            if (framesInStretch == 0)
            {
                EndStretch();
            }
        }
    }

    private void EndStretch()
    {
        scale.EndStretch();
        for (var index = 0; index < electrodes.Length; index++)
        {
            electrodes[index].Observe(extents[index]);
        }

        extents.Reset();

        // A source has one reference. Several electrodes at zero are dead.
        var references = CountReferences();
        foreach (var electrode in electrodes)
        {
            electrode.EndStretch(stretchFrames, scale.IsSuspect || (electrode.MayBeReference && references == 1));
        }

        (SoundChannels, UnsuspectedChannels) = (0, 0);
        foreach (var (plus, minus) in channels)
        {
            SoundChannels += plus?.Fault is null or ElectrodeFault.None && minus?.Fault is null or ElectrodeFault.None ? 1 : 0;
            UnsuspectedChannels += plus?.IsSuspect == true || minus?.IsSuspect == true ? 0 : 1;
        }
    }

    private int CountReferences()
    {
        var count = 0;
        foreach (var electrode in electrodes)
        {
            count += electrode.MayBeReference ? 1 : 0;
        }

        return count;
    }
}
