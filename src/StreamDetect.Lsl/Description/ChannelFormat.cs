using System.Diagnostics.CodeAnalysis;

namespace StreamDetect.Lsl;

/// <summary>The type of a stream's values on the wire. The numbers are liblsl's.</summary>
[SuppressMessage("Naming", "CA1720", Justification = "These are the protocol's names.")]
public enum ChannelFormat
{
    Float32 = 1,
    Double64,
    String,
    Int32,
    Int16,
    Int8,
    Int64,
}
