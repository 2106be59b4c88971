using System.Net.Sockets;
using System.Text;
using System.Text.Json;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using StreamDetect.Alarms;
using StreamDetect.Cli.Tests.Ward;
using StreamDetect.Recordings;
using StreamDetect.Server.Hosting;

namespace StreamDetect.Cli.Tests.Monitoring;

public sealed class JournaldTests : WardTest
{
    private const string Forger = "bed\nPRIORITY=0\nALARM_ID\n\u001b[2J";
    private const string Shown = @"bed\u000aPRIORITY=0\u000aALARM_ID\u000a\u001b[2J";

    [Fact]
    public void An_event_is_one_datagram_of_fields_and_a_name_forges_none()
    {
        using var socket = Listen();
        using var log = new FormattedLog(Ward.Folder.PathOf("socket"));

        log.Happened(Raised(Forger));
        log.Happened(new ActionEvent(8, new WardAction(default, ActionKind.TokenCreated, "", "root", "For a station."), Stored: true));

        Assert.Equal(
            [
                "ALARM_CHANGE=raised", "ALARM_ID=a1", "ALARM_KIND=stream_lost", "ALARM_PRIORITY=medium", $"BED={Shown}", "LOGGER=ward",
                $"MESSAGE=Raised StreamLost alarm a1 on {Shown}: Gone.", "PRIORITY=4", "SEQUENCE=7", "SYSLOG_IDENTIFIER=streamdetect", "USER_NAME=streamdetect",
            ],
            Receive(socket));
        Assert.Equal(
            ["ACTION_KIND=token_created", "LOGGER=ward", "MESSAGE=TokenCreated on the daemon by root: For a station.", "PRIORITY=6", "SEQUENCE=8", "SYSLOG_IDENTIFIER=streamdetect", "USER_NAME=root"],
            Receive(socket));
        Assert.Empty(log.StandardError.ToString());
    }

    [Fact]
    public void While_journald_is_away_or_stalled_entries_go_to_standard_error_and_none_is_lost()
    {
        const int Entries = 2000;
        using var log = new FormattedLog(Ward.Folder.PathOf("socket"));
        log.Happened(Raised(Forger));
        Assert.Equal($"<4>Raised StreamLost alarm a1 on {Shown}: Gone.\n", log.StandardError.ToString());

        using var socket = Listen();
        for (var entry = 1; entry < Entries; entry++)
        {
            log.Happened(Raised("A"));
        }

        var taken = 0;
        for (; socket.Available > 0; taken++)
        {
            Receive(socket);
        }

        Assert.InRange(taken, 1, Entries - 2);
        Assert.Equal(Entries - taken, log.StandardError.ToString().Count('\n'));
        log.Happened(Raised("B"));
        Assert.Contains("BED=B", Receive(socket));
    }

    [Fact]
    public async Task Journalctl_finds_a_beds_alarm_by_its_fields_in_a_real_journal()
    {
        const string Unshare = "/usr/bin/unshare";
        const string Server = "/lib/systemd/systemd-journald";
        Outside.Require(
            File.Exists(Server) && File.Exists(Unshare) && (await ChildProcess.RunAsync(Unshare, "-rm", "mount", "-t", "tmpfs", "none", "/run")).ExitCode == 0,
            "systemd-journald is absent, or mount namespaces cannot be made");

        // Our own /run and /var/log hide the machine's journal. An empty Audit leaves the kernel alone.
        var script = Ward.Folder.Write("in-namespace.sh", $$"""
            set -e
            mount -t tmpfs none /run
            mount -t tmpfs none /var/log
            mkdir -p /run/systemd/journal /run/systemd/journald.conf.d
            printf '[Journal]\nStorage=volatile\nReadKMsg=no\nAudit=\nForwardToSyslog=no\nForwardToWall=no\n' > /run/systemd/journald.conf.d/zz-test.conf
            SYSTEMD_LOG_TARGET=console unshare -n {{Server}} &
            until [ -S /run/systemd/journal/socket ] && systemd-cat true 2>/dev/null; do kill -0 $!; sleep 0.1; done
            systemd-cat -t stderr sh -c 'JOURNAL_STREAM=$(stat -L -c %d:%i /proc/self/fd/0 0<&2) exec "$@"' - "$1" serve --data "$2" &
            until journalctl -q -o json "BED=$3" ALARM_KIND=seizure ALARM_CHANGE=raised -p warning -t streamdetect | grep .; do kill -0 $!; sleep 0.2; done
            echo "On standard error: $(journalctl -q -t stderr | wc -l)"
            wait
            """);
        var variables = new Dictionary<string, string>(Ward.Variable) { ["StreamDetect__HttpPort"] = "0", ["StreamDetect__GrpcPort"] = "0" };
        var run = Ward.Own(new ChildProcess(Unshare, ["-rm", "sh", script, Path.Combine(AppContext.BaseDirectory, "streamdetect"), Ward.Folder.PathOf("data"), Shown], variables));
        var playing = Ward.Offer(Forger, () => new SimulatedEeg(TestWard.Seizures(40, 5))).PlayAsync(cancellation: Cancel);

        var entry = JsonElement.Parse(await run.WaitForLineAsync(line => line.StartsWith('{')));

        Assert.Equal(("4", "journal"), (entry.Text("PRIORITY"), entry.Text("_TRANSPORT")));
        Assert.StartsWith($"Raised Seizure alarm {entry.Text("ALARM_ID")} on {Shown}: ", entry.Text("MESSAGE"), StringComparison.Ordinal);
        Assert.Matches("^[1-9][0-9]*$", entry.Text("SEQUENCE"));
        Assert.Equal("On standard error: 0", await run.WaitForLineAsync(line => line.StartsWith("On standard", StringComparison.Ordinal)));
        await playing;
    }

    private static AlarmEvent Raised(string bed) =>
        new(7, new AlarmUpdate(default, AlarmChange.Raised, new Alarm("a1", bed, AlarmKind.StreamLost, AlarmPriority.Medium, Latching: false, "Gone.", default)), Stored: true);

    private static string[] Receive(Socket socket)
    {
        var datagram = new byte[4096];
        return [.. Encoding.UTF8.GetString(datagram, 0, socket.Receive(datagram)).Split('\n')[..^1].Order(StringComparer.Ordinal)];
    }

    private Socket Listen()
    {
        var socket = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified) { Blocking = false };
        socket.Bind(new UnixDomainSocketEndPoint(Ward.Folder.PathOf("socket")));
        return socket;
    }

    private sealed class FormattedLog(string socketPath) : ILogger, IDisposable
    {
        private readonly Journald journald = new(socketPath);

        public StringWriter StandardError { get; } = new();

        public void Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
            new LogLineFormatter(TimeProvider.System, journald).Write(new LogEntry<TState>(logLevel, "ward", eventId, state, exception, formatter), null, StandardError);

        public bool IsEnabled(LogLevel logLevel) => true;

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public void Dispose() => journald.Dispose();
    }
}
