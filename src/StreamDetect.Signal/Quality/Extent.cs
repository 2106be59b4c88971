namespace StreamDetect.Signal;

/// <summary>The extremes of a stretch of one channel, and how many samples lie on them.</summary>
internal struct Extent()
{
    private int atLowest;
    private int atHighest;

    public float Lowest { get; private set; } = float.PositiveInfinity;

    public float Highest { get; private set; } = float.NegativeInfinity;

    public bool HasNonNumber { get; private set; }

    public readonly float PeakToPeak => Highest - Lowest;

    public readonly int SamplesAtExtremes => atLowest + atHighest;

    public void Add(float value)
    {
        if (value > Lowest && value < Highest)
        {
            return;
        }

        if (!float.IsFinite(value))
        {
            HasNonNumber = true;
            return;
        }

        if (value <= Lowest)
        {
            (Lowest, atLowest) = (value, value == Lowest ? atLowest + 1 : 1);
        }

        if (value >= Highest)
        {
            (Highest, atHighest) = (value, value == Highest ? atHighest + 1 : 1);
        }
    }
}
