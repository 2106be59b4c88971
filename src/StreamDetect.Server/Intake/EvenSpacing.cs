namespace StreamDetect.Server.Intake;

/// <summary>Finds even one missing sample, in a stream whose stamps lie exactly on the declared rate's grid.</summary>
internal sealed class EvenSpacing(double rateHz)
{
    private const double ToleranceSamples = 0.005;
    private const int BlocksToRegainTrust = 10;

    // More skips than these are how a slower rate looks.
    private const int MostSkipsInARow = 4;
    private const double LargestSkippedShare = 0.15;

    private int distrustedBlocks;
    private int skipsInARow;

    /// <summary>In this block so far.</summary>
    public double SkippedSeconds { get; private set; }

    /// <param name="excessSeconds">How much longer than nominal the step to this sample's stamp is.</param>
    public void Add(double excessSeconds)
    {
        var skipped = Math.Round(excessSeconds * rateHz);
        skipsInARow = skipped > 0 ? skipsInARow + 1 : 0;
        if (skipped < 0 || skipsInARow > MostSkipsInARow || Math.Abs((excessSeconds * rateHz) - skipped) > ToleranceSamples)
        {
            distrustedBlocks = BlocksToRegainTrust;
        }
        else if (skipped > 0)
        {
            SkippedSeconds += excessSeconds;
        }
    }

    /// <summary>The seconds that are surely missing from the block.</summary>
    public double EndBlock(int samples)
    {
        var missing = distrustedBlocks == 0 && SkippedSeconds * rateHz <= LargestSkippedShare * samples ? SkippedSeconds : 0;
        (distrustedBlocks, SkippedSeconds) = (Math.Max(0, distrustedBlocks - 1), 0);
        return missing;
    }
}
