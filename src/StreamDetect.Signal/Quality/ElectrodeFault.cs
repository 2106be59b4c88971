namespace StreamDetect.Signal;

public enum ElectrodeFault
{
    None,
    Flat,

    /// <summary>At the amplifier's limit, or hopping between its two limits.</summary>
    Railed,
    NotNumbers,
}
