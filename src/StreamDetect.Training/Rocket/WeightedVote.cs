using StreamDetect.Detection;

namespace StreamDetect.Training.Rocket;

internal static class WeightedVote
{
    // Multiples of this add up exactly in float32. Rounded down to them, a tie never passes 0.5 and a full vote never passes 1.
    private const double Grain = 1.0 / (1 << 23);

    /// <summary>Shou's ensemble, from members whose weights are their training accuracies.</summary>
    public static RocketEnsemble Of(IReadOnlyList<RocketMember> members, int channels, int length)
    {
        var total = members.Sum(member => (double)member.Weight);
        return new(channels, length, [.. members.Select(member => member with { Weight = (float)(Math.Floor(member.Weight / total / Grain) * Grain) })], EnsembleOutput.Vote);
    }
}
