namespace StreamDetect.Lsl;

/// <summary>A fault of the network, a peer or lsl_api.cfg. The message is one sentence, and may quote a peer's text.</summary>
public sealed class LslException(string message, Exception? innerException = null) : IOException(message, innerException);
