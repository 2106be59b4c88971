using System.Numerics;

namespace StreamDetect.Signal;

/// <summary>Judges one of a source's channels, half a second at a time.</summary>
internal sealed class ElectrodeCheck(ChannelLabel label, string text)
{
    private const int BadStretches = 6;
    private const ulong LastTwoSeconds = 0b1111;
    private const float FlatMicrovolts = 0.05f;

    // A quiet trace of few digital steps also lies on its extremes.
    private const float SmallestRailToRailMicrovolts = 200;
    private const float SmallestRailMicrovolts = 1000;

    private Extent extent;

    // A bit for each of the last 64 stretches, so that a fault that comes and goes adds up.
    private ulong wasBad;

    public string Name { get; } = label.Name ?? text;

    public ElectrodeFault Fault { get; private set; }

    /// <summary>Bad now, though perhaps not yet for long enough.</summary>
    public bool IsSuspect => Fault != ElectrodeFault.None || (wasBad & 1) != 0;

    /// <summary>Whether it lies where references are put, and has never been anything but zero.</summary>
    public bool MayBeReference { get; private set; } = !label.IsPair && (label.Side == Side.Both || Electrodes.IsEarOrMastoid(label.Site));

    /// <summary>Takes a stretch that has ended. <see cref="EndStretch"/> follows, once every electrode has had its own.</summary>
    public void Observe(Extent stretch)
    {
        extent = stretch;
        MayBeReference &= extent is { Lowest: 0, Highest: 0, HasNonNumber: false };
    }

    /// <param name="samples">The length of the stretch.</param>
    /// <param name="isExcused">Whether its looks have another explanation.</param>
    public void EndStretch(int samples, bool isExcused)
    {
        var seen = isExcused ? ElectrodeFault.None : Classify(samples);
        wasBad = (wasBad << 1) | (seen == ElectrodeFault.None ? 0UL : 1);
        if ((wasBad & LastTwoSeconds) == 0)
        {
            Fault = ElectrodeFault.None;
        }
        else if (Fault == ElectrodeFault.None && BitOperations.PopCount(wasBad) >= BadStretches)
        {
            Fault = seen;
        }
    }

    private ElectrodeFault Classify(int samples)
    {
        var size = Math.Max(extent.Highest, -extent.Lowest);
        return extent.HasNonNumber ? ElectrodeFault.NotNumbers
            : size >= BipolarStage.LargestMicrovolts ? ElectrodeFault.Railed
            : extent.PeakToPeak < FlatMicrovolts ? (size < SmallestRailMicrovolts ? ElectrodeFault.Flat : ElectrodeFault.Railed)
            : extent.PeakToPeak >= SmallestRailToRailMicrovolts && 2 * extent.SamplesAtExtremes >= samples ? ElectrodeFault.Railed
            : ElectrodeFault.None;
    }
}
