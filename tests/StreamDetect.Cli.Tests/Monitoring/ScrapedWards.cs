using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using StreamDetect.Cli.Tests.Ward;
using StreamDetect.Lsl;
using StreamDetect.Recordings;

namespace StreamDetect.Cli.Tests.Monitoring;

/// <summary>A real Prometheus on the example configuration. Its ward "icu" is the demo, and "lab" a daemon with no station and one awkward bed.</summary>
public sealed class ScrapedWards : IDisposable
{
    internal const string AwkwardBed = """Bed "7" (a|b).* \d+ [it's] $x/{y}""";

    private const string Server = "/usr/bin/prometheus";

    private readonly TestWard demoWard = new();
    private readonly HttpClient http = new(new HttpClientHandler { UseProxy = false });
    private readonly CancellationTokenSource stop = new();
    private Task sending = Task.CompletedTask;
    private string prometheus = "";
    private Task? opening;

    internal static string Folder { get; } = Path.Combine(Outside.RepositoryRoot, "systemd/monitoring");

    internal TestWard Lab { get; } = new();

    internal string Demo { get; private set; } = "";

    /// <summary>Metrics that only a cluster has, or a daemon that forwards.</summary>
    internal static bool NeedsSetUp(string text) => text.Contains("streamdetect_cluster_", StringComparison.Ordinal) || text.Contains("streamdetect_forward_", StringComparison.Ordinal);

    internal Task OpenAsync()
    {
        Outside.Require(File.Exists(Server), "prometheus is absent");
        return opening ??= StartAsync();
    }

    internal Task<string> GetAsync(string address) => http.GetStringAsync(address);

    internal async Task<JsonElement> ApiAsync(string call)
    {
        using var response = await http.GetAsync($"http://{prometheus}/api/v1/{call}");
        var body = await response.Content.ReadAsStringAsync();
        Assert.True(response.IsSuccessStatusCode, $"{Uri.UnescapeDataString(call)}: {body}");
        return JsonElement.Parse(body).GetProperty("data");
    }

    internal async Task<List<(JsonElement Labels, double Value)>> QueryAsync(string query) =>
    [
        .. (await ApiAsync($"query?query={Uri.EscapeDataString(query)}")).Items("result")
            .Select(series => (series.GetProperty("metric"), double.Parse(series.Items("value")[1].GetString()!, CultureInfo.InvariantCulture))),
    ];

    /// <summary>The first answer with a finite value. A scrape that takes over its second blanks the ward's series until the next one.</summary>
    internal async Task<List<(JsonElement Labels, double Value)>> UntilAsync(string query)
    {
        List<(JsonElement Labels, double Value)> found = [];
        var fault = await Record.ExceptionAsync(() => TestWard.UntilAsync(async () => (found = await QueryAsync(query)).Exists(series => double.IsFinite(series.Value))));
        Assert.True(fault is null, $"No data: {query}\n{fault}");
        return found;
    }

    public void Dispose()
    {
        stop.Cancel();
        Task.WaitAny(sending);
        stop.Dispose();
        http.Dispose();
        demoWard.Dispose();
        Lab.Dispose();
    }

    private async Task StartAsync()
    {
        var demo = demoWard.Start("demo", "--beds", "2", "--speed", "3");
        await Lab.ServeAsync();
        Demo = (await demo.WaitForLineAsync(line => line.StartsWith("HTTP: ", StringComparison.Ordinal))).Split(' ')[1].Replace("v1/beds,", "", StringComparison.Ordinal);
        sending = SendFaultySignalAsync();
        await StartPrometheusAsync();

        // A rate needs the count from before the acknowledgement.
        await UntilAsync("""streamdetect_alarms_unacknowledged{ward="icu",kind="seizure"} > 0""");
        var alarm = JsonElement.Parse(await GetAsync($"{Demo}v1/alarms?bed=bed-1")).Items("alarms").First(listed => listed.Text("kind") == "ALARM_KIND_SEIZURE");
        using var nothing = new StringContent("{}", null, "application/json");
        (await http.PostAsync($"{Demo}v1/alarms/{alarm.Text("id")}:acknowledge", nothing)).EnsureSuccessStatusCode();
        await UntilAsync("""increase(streamdetect_time_to_acknowledge_seconds_count{ward="icu"}[1m]) > 0""");
    }

    private async Task StartPrometheusAsync()
    {
        var example = (await File.ReadAllTextAsync(Path.Combine(Folder, "prometheus.yml")))
            .Replace("15s", "1s", StringComparison.Ordinal)
            .Replace("rules.yml", Path.Combine(Folder, "rules.yml"), StringComparison.Ordinal);
        Assert.Contains("127.0.0.1:8710", example, StringComparison.Ordinal);
        var config = Lab.Folder.Write("prometheus.yml", example.Replace("127.0.0.1:8710", new Uri(Demo).Authority, StringComparison.Ordinal)
            + $"      - {{ targets: ['{Lab.Http.BaseAddress!.Authority}'], labels: {{ ward: lab }} }}\n");
        var server = Lab.Own(new ChildProcess(Server, [$"--config.file={config}", $"--storage.tsdb.path={Lab.Folder.PathOf("tsdb")}", "--web.listen-address=127.0.0.1:0"]));
        await server.WaitForLineAsync(line => line.Contains("Server is ready", StringComparison.Ordinal));

        // Another of its threads says this, and may be the later one.
        await TestWard.UntilAsync(() => Task.FromResult((prometheus = Regex.Match(server.Error, """msg="Listening on".* address=(\S+)""").Groups[1].Value).Length > 0));
    }

    // Two electrodes are flat, and there is one gap, after the first second.
    private async Task SendFaultySignalAsync()
    {
        using var eeg = new SimulatedEeg(new() { Seed = 1, ArtefactsPerMinute = 0 });
        var width = eeg.Layout.Labels.Count;
        using var outlet = new StreamOutlet(new StreamInfo(AwkwardBed, "EEG", width, 256) { Channels = [.. eeg.Layout.Labels.Select(label => new ChannelInfo(label, "uV"))] }, Lab.Lsl);
        await outlet.WaitForInletAsync(stop.Token);
        using var pace = new PeriodicTimer(TimeSpan.FromSeconds(0.25));
        for (var second = 0; await pace.WaitForNextTickAsync(stop.Token); second++)
        {
            var values = new float[256 * width];
            Assert.Equal(256, eeg.Read(values).Frames);
            await outlet.PushAsync<float>(values.Select((value, index) => index % width < 2 ? 0 : value).ToArray(), second == 0 ? 100 : 105 + second, stop.Token);
        }
    }
}
