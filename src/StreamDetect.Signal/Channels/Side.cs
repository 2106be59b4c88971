namespace StreamDetect.Signal;

/// <summary>A side of the patient's head.</summary>
public enum Side
{
    Left,
    Right,

    /// <summary>Both sides, or the midline.</summary>
    Both,
}
