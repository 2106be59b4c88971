using System.Globalization;
using System.Net.Sockets;
using System.Text;
using StreamDetect.Signal;

namespace StreamDetect.Server.Hosting;

/// <summary>Sends log entries with their fields to systemd's journal, a datagram each: https://systemd.io/JOURNAL_NATIVE_PROTOCOL/.</summary>
internal sealed class Journald(string socketPath) : IDisposable
{
    // By the name of a log message's parameter. Only these become fields, so that no message can set one that journald gives a meaning.
    private static readonly Dictionary<string, string> Fields = new(StringComparer.OrdinalIgnoreCase)
    {
        ["Bed"] = "BED",
        ["Stream"] = "STREAM",
        ["Target"] = "TARGET",
        ["Sequence"] = "SEQUENCE",
        ["AlarmId"] = "ALARM_ID",
        ["AlarmKind"] = "ALARM_KIND",
        ["AlarmChange"] = "ALARM_CHANGE",
        ["AlarmPriority"] = "ALARM_PRIORITY",
        ["ActionKind"] = "ACTION_KIND",
        ["User"] = "USER_NAME",
    };

    // It is never connected, so it outlives a restart of journald.
    private readonly Socket socket = new(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified) { Blocking = false, SendBufferSize = 8 * 1024 * 1024 };
    private readonly UnixDomainSocketEndPoint address = new(socketPath);

    /// <summary>Null unless standard error leads to the journal. A process that was redirected inherits the variable, but not its inode.</summary>
    public static Journald? BehindStandardError() =>
        Environment.GetEnvironmentVariable("JOURNAL_STREAM")?.Split(':') is [_, var inode] && new FileInfo("/proc/self/fd/2").LinkTarget == $"socket:[{inode}]"
            ? new Journald("/run/systemd/journal/socket")
            : null;

    /// <summary>Never waits. False if journald is away or behind, or the entry is too large for a datagram.</summary>
    public bool TrySend(int priority, string category, string message, IEnumerable<KeyValuePair<string, object?>> parameters)
    {
        var entry = new StringBuilder("SYSLOG_IDENTIFIER=streamdetect\n");
        Append(entry, "PRIORITY", priority);
        Append(entry, "LOGGER", category);
        Append(entry, "MESSAGE", message);
        foreach (var (name, value) in parameters)
        {
            if (Fields.TryGetValue(name, out var field))
            {
                Append(entry, field, value);
            }
        }

        try
        {
            socket.SendTo(Encoding.UTF8.GetBytes(entry.ToString()), address);
            return true;
        }
        catch (Exception fault) when (fault is SocketException or ObjectDisposedException)
        {
            return false;
        }
    }

    public void Dispose() => socket.Dispose();

    // A line feed ends a field, so none may be left in a value.
    private static void Append(StringBuilder entry, string field, object? value)
    {
        if ((value is Enum choice ? WardMetrics.Label(choice) : Convert.ToString(value, CultureInfo.InvariantCulture)) is { Length: > 0 } text)
        {
            entry.Append(field).Append('=').Append(PlainText.OneLine(text)).Append('\n');
        }
    }
}
