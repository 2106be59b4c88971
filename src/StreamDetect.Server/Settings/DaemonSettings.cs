using System.Net;
using Microsoft.Extensions.Configuration;
using StreamDetect.Alarms.Journal;
using StreamDetect.Alarms.Journal.Postgres;
using StreamDetect.Detection;
using StreamDetect.Lsl;
using StreamDetect.Server.Hosting;
using StreamDetect.Signal;

namespace StreamDetect.Server.Settings;

public sealed record DaemonSettings
{
    /// <summary>0 takes any free port.</summary>
    internal int HttpPort { get; init; } = 8710;

    /// <summary>0 takes any free port.</summary>
    internal int GrpcPort { get; init; } = 8711;

    public string DataDirectory { get; init; } = DefaultDataDirectory();

    /// <summary>Where models, tokens and clips are. A node's stand apart, so that it leaves those of a daemon that ran alone as they are.</summary>
    internal string FilesDirectory => Cluster is null ? DataDirectory : Path.Combine(DataDirectory, "cluster");

    /// <summary>With none, each EEG stream becomes a bed.</summary>
    internal IReadOnlyList<BedSettings> Beds { get; init; } = [];

    /// <summary>Channels and Unit, for every bed that has none of its own.</summary>
    internal ChannelMap Channels { get; init; } = ChannelMap.None;

    internal IPAddress Address { get; init; } = IPAddress.Loopback;

    /// <summary>With none, both ports are in clear.</summary>
    internal TlsSettings? Tls { get; init; }

    internal AuthenticationSettings Authentication { get; init; } = new();

    internal InferenceProvider Provider { get; init; } = InferenceProvider.Auto;

    /// <summary>With none, the shipped models run.</summary>
    public IReadOnlyList<string> Models { get; init; } = [];

    internal IReadOnlyList<string> ModelsOrShipped => Models.Count > 0 ? Models : ShippedModels.Paths;

    /// <summary>One of the seizure card's named sensitivities. With none, the card's default.</summary>
    internal string? Sensitivity { get; init; }

    internal AlarmSettings Alarms { get; init; } = new();

    internal JournalSettings Journal { get; init; } = new();

    internal ClipSettings Clips { get; init; } = new();

    internal ForwardSettings Forward { get; init; } = new();

    /// <summary>With none, the daemon runs alone, on SQLite.</summary>
    internal ClusterSettings? Cluster { get; init; }

    /// <summary>Stands for the <see cref="SharedSettings"/>.</summary>
    internal string SharedDigest { get; init; } = "";

    /// <summary>Whether each bed publishes its events as an LSL marker stream.</summary>
    internal bool Markers { get; init; }

    /// <summary>With none, only errors are logged.</summary>
    internal IConfiguration? Logging { get; init; }

    /// <summary>Reads the shipped appsettings.json, then the file, then the environment. Later ones win.</summary>
    public static DaemonSettings Load(string? file) => SettingsParser.Parse(SettingsSources.Read(file));

    /// <summary>The cluster's journal, or else the data folder's.</summary>
    public StoredJournal FindJournal() => Cluster is null ? JournalFile.In(DataDirectory) : new JournalDatabase(Cluster.Postgres);

    /// <summary>The Channels and Unit with which the daemon would read a stream.</summary>
    public ChannelMap ChannelsFor(StreamInfo stream) => Beds.FirstOrDefault(bed => bed.Matches(stream))?.Channels ?? Channels;

    /// <summary>For a passing ward: it stays on loopback, discovers its beds, keeps quiet, and moves aside if a port is taken.</summary>
    public DaemonSettings ForDemo(string dataDirectory) => this with
    {
        DataDirectory = dataDirectory,
        Address = IPAddress.Loopback,
        Tls = null,
        Cluster = null,
        Forward = new(),
        Authentication = new(),
        Beds = [],
        Channels = ChannelMap.None,
        Logging = null,
        HttpPort = Ports.WhyUnavailable(IPAddress.Loopback, HttpPort) is null ? HttpPort : 0,
        GrpcPort = Ports.WhyUnavailable(IPAddress.Loopback, GrpcPort) is null ? GrpcPort : 0,
    };

    /// <summary>As for a demo, but on any free ports, and with the shipped models as they come.</summary>
    public DaemonSettings ForBench(string dataDirectory) => (this with { HttpPort = 0, GrpcPort = 0, Models = [], Sensitivity = null }).ForDemo(dataDirectory);

    private static string DefaultDataDirectory() => Path.Combine(
        Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify), "streamdetect");
}
