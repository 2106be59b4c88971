namespace StreamDetect.Training.Spikes;

/// <summary>Which weights a finished run leaves in the network.</summary>
internal enum KeptWeights
{
    /// <summary>Those of the epoch with the best validation F-beta.</summary>
    Best,

    Last,

    /// <summary>The mean over the last third of the epochs.</summary>
    Average,
}
