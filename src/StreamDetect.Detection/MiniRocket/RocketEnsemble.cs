namespace StreamDetect.Detection;

public enum EnsembleOutput
{
    /// <summary>The weighted share of members whose decision is above 0, as Shou publishes it.</summary>
    Vote,

    /// <summary>The logistic function of the weighted sum of decisions: finer than a vote, and it can be calibrated.</summary>
    Logistic,
}

/// <summary>A linear classifier on the features that survived detachment. The scaler is folded into its coefficients.</summary>
public sealed record RocketMember(IReadOnlyList<RocketFeature> Features, IReadOnlyList<float> Coefficients, float Intercept, float Weight);

/// <summary>A Detach-MiniROCKET ensemble, for windows of [Channels, Length].</summary>
public sealed record RocketEnsemble(int Channels, int Length, IReadOnlyList<RocketMember> Members, EnsembleOutput Output);
