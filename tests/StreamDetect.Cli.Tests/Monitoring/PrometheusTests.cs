using System.Text.Json;
using System.Text.RegularExpressions;
using StreamDetect.Cli.Tests.Ward;
using StreamDetect.Recordings;

namespace StreamDetect.Cli.Tests.Monitoring;

public sealed partial class PrometheusTests(ScrapedWards wards) : IClassFixture<ScrapedWards>
{
    private static readonly JsonElement Dashboard = JsonElement.Parse(File.ReadAllBytes(Path.Combine(ScrapedWards.Folder, "dashboard.json")));
    private static readonly JsonElement[] Variables = Dashboard.GetProperty("templating").Items("list");
    private static readonly JsonElement[] Panels = [.. Dashboard.Items("panels").SelectMany(panel => panel.Text("type") == "row" ? panel.Items("panels") : [panel])];
    private static readonly string[] Queries = [.. Panels.SelectMany(panel => panel.Items("targets")).Select(target => target.Text("expr"))];

    [Fact]
    public async Task The_metrics_pass_promtool_and_are_those_of_the_manual()
    {
        await wards.OpenAsync();
        var page = await wards.GetAsync($"{wards.Demo}metrics");
        var manual = await File.ReadAllTextAsync(Path.Combine(Outside.RepositoryRoot, "docs/monitoring.md"), TestContext.Current.CancellationToken);

        Assert.Equal(new Outcome(0, "", ""), await ChildProcess.RunAsync("/bin/sh", "-c", $"{RuleTests.Promtool} check metrics < \"$0\"", wards.Lab.Folder.Write("page", page)));
        Assert.Equal(MetricsIn(manual), MetricsIn(string.Join('\n', page.Split('\n').Where(line => line.StartsWith("# TYPE", StringComparison.Ordinal)))));
        Assert.InRange(page.Split('\n').Count(line => line.Contains("bed=\"bed-1\"", StringComparison.Ordinal)), 1, 28);
    }

    [Fact]
    public async Task Signal_quality_stations_and_the_build_have_their_true_values()
    {
        await wards.OpenAsync();
        var bed = $"{{bed=`{ScrapedWards.AwkwardBed}`}}";
        await wards.UntilAsync($"streamdetect_bed_analysing{bed} == 1 and streamdetect_poor_signal == 1");
        var version = (await ChildProcess.RunAsync("streamdetect", "--version")).Output.Trim();
        (string Series, double Value)[] expected =
        [
            ($"bad_electrodes{bed}", 2), ($"gaps_total{bed}", 1), ($"sample_rate_hertz{bed}", 256), ("bad_electrodes{bed='bed-2'}", 0), ("poor_signal{bed='bed-2'}", 0),
            ("stations{ward='icu'}", 1), ("stations{ward='lab'}", 0), ($"build_info{{ward='lab',version='{version}',runtime='{Environment.Version}'}}", 1),
            ("model_info{ward='lab',model='seizure',provider='cpu'}", 1),
        ];

        foreach (var (series, value) in expected)
        {
            Assert.Equal((series, value), (series, Assert.Single(await wards.UntilAsync($"streamdetect_{series}")).Value));
        }
    }

    [Fact]
    public async Task A_flood_fills_its_beds_queue_which_empties_when_it_ends()
    {
        await wards.OpenAsync();
        using var stop = new CancellationTokenSource();
        using (var player = wards.Lab.Offer("flood", () => new SimulatedEeg(new()), speed: 10_000))
        {
            var playing = Task.Run(() => player.PlayAsync(cancellation: stop.Token), CancellationToken.None);
            await UntilQueueHoldsAsync("[1-9][0-9]?");
            await stop.CancelAsync();
            await playing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        }

        await wards.Lab.BedAsync("flood", bed => bed.State == V1.BedState.StreamLost);
        await UntilQueueHoldsAsync("0");

        Task UntilQueueHoldsAsync(string chunks) => TestWard.UntilAsync(async () => Regex.Count(
            await wards.Lab.Http.GetStringAsync("metrics"), $$"""(?m)^streamdetect_queue_depth_chunks\{bed="flood",model="(seizure|spike)"\} {{chunks}}$""") == 2);
    }

    [Fact]
    public async Task The_rules_name_real_metrics_and_notice_the_ward_without_a_station()
    {
        await wards.OpenAsync();
        await wards.UntilAsync("ALERTS{alertname='StreamDetectAlarmWithoutStation',ward='lab'}");
        var rules = (await wards.ApiAsync("rules")).Items("groups").SelectMany(group => group.Items("rules")).ToList();

        Assert.All(rules, rule => Assert.Equal((rule.Text("name"), "ok"), (rule.Text("name"), rule.Text("health"))));
        Assert.Empty(await wards.QueryAsync("ALERTS{ward='icu',alertname=~'.*Station|.*Absent|.*Cluster.*'}"));

        // One late scrape makes this pending for a moment.
        await wards.UntilAsync("absent(ALERTS{ward='icu',alertname='StreamDetectDown'})");
        foreach (var selector in rules.SelectMany(rule => Selector().Matches(rule.Text("query"))).Select(match => match.Value).Where(name => !ScrapedWards.NeedsSetUp(name)))
        {
            await wards.UntilAsync(selector);
        }
    }

    [Fact]
    public async Task Every_query_of_the_dashboard_finds_data_in_the_demo()
    {
        await wards.OpenAsync();
        Assert.NotEmpty(Queries);
        foreach (var query in Queries)
        {
            var asked = Interpolate(query, "ward", "icu");
            await (ScrapedWards.NeedsSetUp(query) ? wards.QueryAsync(asked) : wards.UntilAsync(asked));
        }

        foreach (var (name, value) in new[] { ("job", "streamdetect"), ("ward", "icu"), ("bed", "bed-2") })
        {
            var asked = LabelValues().Match(Variables.Single(variable => variable.Text("name") == name).Text("query")).Groups;
            var values = await wards.ApiAsync($"label/{asked[2]}/values?match[]={Uri.EscapeDataString(Interpolate(asked[1].Value, "ward", "icu"))}");
            Assert.Contains(value, values.EnumerateArray().Select(listed => listed.GetString()));
        }
    }

    [Fact]
    public async Task A_chosen_beds_name_stays_text_in_every_query()
    {
        await wards.OpenAsync();
        await wards.UntilAsync($"rate(streamdetect_windows_total{{bed=`{ScrapedWards.AwkwardBed}`}}[1m]) and on (bed) streamdetect_poor_signal");
        foreach (var query in Queries.Where(query => query.Contains("${bed", StringComparison.Ordinal) && !ScrapedWards.NeedsSetUp(query)))
        {
            var found = await wards.UntilAsync(Interpolate(query, "bed", ScrapedWards.AwkwardBed));
            Assert.All(found, series => Assert.True(!series.Labels.TryGetProperty("bed", out var bed) || bed.ValueEquals(ScrapedWards.AwkwardBed)));
            Assert.Empty(await wards.QueryAsync(Interpolate(query, "bed", "bed-.")));
        }
    }

    [Fact]
    public void The_dashboard_fits_any_Grafana_and_offers_no_name_that_would_end_its_string()
    {
        Assert.False(Dashboard.TryGetProperty("uid", out _));
        Assert.Equal(("datasource", "datasource"), (Variables[0].Text("name"), Variables[0].Text("type")));
        Assert.All(Panels.Concat(Variables[1..]), part => Assert.Equal("${datasource}", part.GetProperty("datasource").Text("uid")));
        Assert.All(Variables[1..].Select(variable => variable.Text("regex").Trim('/')), offered =>
        {
            Assert.Matches(offered, ScrapedWards.AwkwardBed);
            Assert.DoesNotMatch(offered, "bed `7`");
        });
    }

    private static List<string> MetricsIn(string text) => [.. MetricName().Matches(text).Select(match => match.Value).Where(name => !ScrapedWards.NeedsSetUp(name)).Distinct().Order()];

    /// <summary>As Grafana does with one variable chosen, and the others at "All". It escapes a regex's signs, and no quotes.</summary>
    private static string Interpolate(string query, string chosen, string value) => Variable().Replace(query, used => used.Value switch
    {
        "$__rate_interval" => "1m",
        "$__range" => "3h",
        _ when used.Groups[1].Value == chosen => Regex.Replace(value, @"[\\^$*+?.()|[\]{}/]", @"\$0"),
        _ => Variables.Single(variable => variable.Text("name") == used.Groups[1].Value).Text("allValue"),
    });

    [GeneratedRegex(@"\$\{(\w+):regex\}|\$[\w{]+")]
    private static partial Regex Variable();

    [GeneratedRegex(@"^label_values\((.+), (\w+)\)$")]
    private static partial Regex LabelValues();

    [GeneratedRegex(@"streamdetect_\w+")]
    private static partial Regex MetricName();

    [GeneratedRegex(@"[\w:]*streamdetect_[\w:]+(\{[^}]*\})?")]
    private static partial Regex Selector();
}
