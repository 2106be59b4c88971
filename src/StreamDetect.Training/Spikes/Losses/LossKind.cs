namespace StreamDetect.Training.Spikes;

/// <summary>SaSu, and the losses that Wang and others compare it with.</summary>
internal enum LossKind
{
    Bce,

    /// <summary>Balanced: as many negatives as positives.</summary>
    BBce,

    /// <summary>Weighted by class.</summary>
    WBce,

    /// <summary>Weighted by class, on the effective number of negatives.</summary>
    EwBce,

    Focal,

    /// <summary>The surrogate of F-beta that SaSu builds on.</summary>
    Sf,

    SaSu,

    /// <summary>A surrogate of average precision, for the single-channel classifiers and not for the SC network.</summary>
    ApLoss,
}
