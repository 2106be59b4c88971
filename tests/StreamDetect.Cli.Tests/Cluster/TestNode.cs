using System.Globalization;
using System.Text.RegularExpressions;
using Grpc.Core;
using Grpc.Core.Interceptors;
using Grpc.Net.Client;
using StreamDetect.Cli.Tests.Ward;
using StreamDetect.V1;

namespace StreamDetect.Cli.Tests.Cluster;

/// <summary>One node's process, with a data folder and a port of its own that outlast it.</summary>
internal sealed partial class TestNode(string name, TestWard ward)
{
    private readonly KeptPort port = ward.Own(new KeptPort());

    public string Name => name;

    public ChildProcess Process { get; private set; } = null!;

    public HttpClient Http { get; private set; } = null!;

    public GrpcChannel Channel { get; private set; } = null!;

    /// <summary>False while it is dead or paused.</summary>
    public bool IsUp { get; private set; }

    /// <summary>With the token that <see cref="Http"/> has, if any.</summary>
    public CallInvoker Calls => Channel.Intercept(headers => Http.DefaultRequestHeaders.Authorization is { } token ? new() { { "authorization", $"{token}" } } : headers);

    public AlarmService.AlarmServiceClient Alarms => new(Calls);

    public BedService.BedServiceClient Beds => new(Calls);

    public Task StartAsync()
    {
        lock (ward)
        {
            (ward.Setting["Cluster__Node"], ward.Setting["Cluster__Port"]) = (name, $"{port.Number}");
            Process = ward.Start("serve", "--data", ward.Folder.PathOf(name));
            ward.Setting["Cluster__Port"] = "0";
        }

        return ListeningAsync();
    }

    /// <summary>Waits until the node has joined, for the first time or again.</summary>
    public async Task ListeningAsync()
    {
        var addresses = TestWard.Listening().Match(await Process.WaitForLineAsync(TestWard.Listening().IsMatch));
        lock (ward)
        {
            Http = ward.Own(new HttpClient(new HttpClientHandler { UseProxy = false }) { BaseAddress = new Uri(addresses.Groups[1].Value) });
            Channel = ward.Own(GrpcChannel.ForAddress(addresses.Groups[2].Value, new() { HttpHandler = new HttpClientHandler { UseProxy = false } }));
        }

        IsUp = true;
    }

    public Task SignalAsync(string signal)
    {
        IsUp = false;
        return Process.SignalAsync(signal);
    }

    public async Task<double> MetricAsync(string metric) =>
        double.Parse((await Http.GetStringAsync("/metrics")).Split('\n').Single(line => line.StartsWith($"{metric} ", StringComparison.Ordinal))[metric.Length..], CultureInfo.InvariantCulture);

    /// <summary>The beds that this node itself is analysing.</summary>
    public async Task<List<string>> AnalysingAsync() => [.. Analysing().Matches(await Http.GetStringAsync("/metrics")).Select(match => match.Groups[1].Value).Order()];

    [GeneratedRegex("""^streamdetect_bed_analysing\{bed="(.*)"\} 1$""", RegexOptions.Multiline)]
    private static partial Regex Analysing();
}
