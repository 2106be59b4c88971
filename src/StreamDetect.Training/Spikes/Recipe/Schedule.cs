namespace StreamDetect.Training.Spikes;

/// <summary>What changes from epoch to epoch in Wang's recipe. Epochs count from 1, after the warm-up.</summary>
internal static class Schedule
{
    private const double LowestRate = 1e-5;

    /// <summary>How many distinct examples are expected among as many draws as there are negatives.</summary>
    public static int EffectiveNegatives(int positives, int negatives)
    {
        double all = (long)positives + negatives;
        return (int)Math.Round(all * (1 - Math.Pow(1 - (1 / all), negatives)));
    }

    public static int Negatives(int epoch, int positives, int most) => (int)Math.Min((long)epoch * epoch * positives, most);

    public static double LearningRate(int epoch, int epochs, double highest) => highest - ((epoch - 1) * (highest - LowestRate) / epochs);
}
