using System.Diagnostics.CodeAnalysis;

namespace StreamDetect.Lsl;

/// <summary>The type of a stream's values on the wire. The numbers are liblsl's.</summary>
[SuppressMessage("Naming", "CA1720", Justification = "These are the protocol's names.")]
public enum ChannelFormat
{
    /// <summary>Single-precision numbers.</summary>
    Float32 = 1,

    /// <summary>Double-precision numbers.</summary>
    Double64,

    /// <summary>Texts of any length, such as markers.</summary>
    String,

    /// <summary>Signed integers of 32 bits.</summary>
    Int32,

    /// <summary>Signed integers of 16 bits.</summary>
    Int16,

    /// <summary>Signed integers of 8 bits.</summary>
    Int8,

    /// <summary>Signed integers of 64 bits.</summary>
    Int64,
}
