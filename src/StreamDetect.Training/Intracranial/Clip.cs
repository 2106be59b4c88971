namespace StreamDetect.Training.Intracranial;

/// <summary>In the order of the network's outputs.</summary>
internal enum ClipClass
{
    Interictal,
    Early,
    Later,
}

/// <param name="Samples">One second, channel by channel.</param>
/// <param name="Class">Its label.</param>
/// <param name="Fold">The number of its seizure, or of its block of neighbouring interictal clips. There are as many blocks as seizures.</param>
internal sealed record Clip(float[] Samples, ClipClass Class, int Fold);
