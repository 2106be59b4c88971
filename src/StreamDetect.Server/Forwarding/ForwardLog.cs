using Microsoft.Extensions.Logging;

namespace StreamDetect.Server.Forwarding;

internal static partial class ForwardLog
{
    [LoggerMessage(LogLevel.Warning, "Forwarding to {Target} fails, and is tried again: {Why}.")]
    public static partial void ForwardFailing(this ILogger log, string target, string why);

    [LoggerMessage(LogLevel.Information, "Forwarding to {Target} works again.")]
    public static partial void ForwardRecovered(this ILogger log, string target);

    [LoggerMessage(LogLevel.Warning, "Some events may never reach {Target}: {Why}.")]
    public static partial void ForwardSkipped(this ILogger log, string target, string why);

    [LoggerMessage(LogLevel.Warning, "Cannot {Verb} how far forwarding to {Target} has got, so it may get events twice: {Why}")]
    public static partial void PositionFailing(this ILogger log, string verb, string target, string why);
}
