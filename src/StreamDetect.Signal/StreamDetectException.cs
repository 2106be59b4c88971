namespace StreamDetect.Signal;

/// <summary>A fault that the user can act on. The message is one line that names the cause.</summary>
public class StreamDetectException(string message, Exception? innerException = null) : Exception(message, innerException);
