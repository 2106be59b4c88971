using System.Globalization;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Logging.Console;
using StreamDetect.Signal;

namespace StreamDetect.Server.Hosting;

/// <summary>One line for each entry, whatever a stream's name holds. Under systemd, only for those that journald's socket does not take.</summary>
internal sealed class LogLineFormatter(TimeProvider clock, Journald? journald = null) : ConsoleFormatter(FormatName)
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
        var cause = logEntry.Exception is { } fault ? $" ({fault.GetType().Name}: {fault.Message})" : "";
        var message = logEntry.Formatter(logEntry.State, logEntry.Exception) + cause;
        if (journald?.TrySend(syslogLevel, logEntry.Category, message, logEntry.State as IEnumerable<KeyValuePair<string, object?>> ?? []) == true)
        {
            return;
        }

        var prefix = journald is null ? string.Create(CultureInfo.InvariantCulture, $"{clock.GetLocalNow():yyyy-MM-dd HH:mm:ss} {word}: ") : $"<{syslogLevel}>";
        textWriter.WriteLine(prefix + PlainText.OneLine(message));
    }
}
