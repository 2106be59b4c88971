using System.Globalization;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Logging.Console;
using StreamDetect.Signal;

namespace StreamDetect.Server.Hosting;

/// <summary>One line for each entry, whatever a stream's name holds.</summary>
internal sealed class LogLineFormatter(TimeProvider clock) : ConsoleFormatter(FormatName)
{
    public const string FormatName = "streamdetect";

    public override void Write<TState>(in LogEntry<TState> logEntry, IExternalScopeProvider? scopeProvider, TextWriter textWriter)
    {
        var (word, syslogLevel) = logEntry.LogLevel switch
        {
            >= LogLevel.Error => ("error", 3),
            LogLevel.Warning => ("warning", 4),
            LogLevel.Information => ("info", 6),
            _ => ("debug", 7),
        };
        var prefix = SystemdService.IsRunning
            ? $"<{syslogLevel}>"
            : string.Create(CultureInfo.InvariantCulture, $"{clock.GetLocalNow():yyyy-MM-dd HH:mm:ss} {word}: ");
        var cause = logEntry.Exception is { } fault ? $" ({fault.GetType().Name}: {fault.Message})" : "";
        textWriter.WriteLine(prefix + PlainText.OneLine(logEntry.Formatter(logEntry.State, logEntry.Exception) + cause));
    }
}
