namespace StreamDetect.Training.Spikes;

internal enum SamplingKind
{
    Hard,
    Random,
    SeaSam,
}

/// <summary>Draws an epoch's negatives, as indices.</summary>
internal interface INegativeSampler
{
    /// <summary>All that it has been told, for a checkpoint. Told the same again, a new sampler draws the same.</summary>
    IEnumerable<ScoredNegative> Memory => [];

    int[] Draw(int count);

    void Remember(ScoredNegative negative)
    {
    }
}

internal readonly record struct ScoredNegative(int Index, float Logit);
