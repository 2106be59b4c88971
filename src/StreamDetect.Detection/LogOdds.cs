namespace StreamDetect.Detection;

/// <summary>The scale on which evidence adds up.</summary>
public static class LogOdds
{
    // Keeps a vote of 0 or 1 finite, and one wild window from outweighing many.
    private const double Surest = 1e-5;

    internal static double Of(double score)
    {
        score = Math.Clamp(score, Surest, 1 - Surest);
        return Math.Log(score / (1 - score));
    }

    public static double ToScore(double logOdds) => 1 / (1 + Math.Exp(-logOdds));
}
