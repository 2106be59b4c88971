using System.Text.RegularExpressions;

namespace StreamDetect.Cli.Tests.Monitoring;

public sealed class RuleTests
{
    internal const string Promtool = "/usr/bin/promtool";

    [Fact]
    public async Task The_rules_pass_their_promtool_cases()
    {
        Outside.Require(File.Exists(Promtool), "promtool is absent");

        var outcome = await ChildProcess.RunAsync(Promtool, "test", "rules", Path.Combine(ScrapedWards.Folder, "rules.test.yml"));

        Assert.True(outcome.ExitCode == 0, outcome.Output + outcome.Error);
    }

    [Fact]
    public void Each_alert_has_a_runbook_entry_a_case_that_fires_and_one_that_does_not()
    {
        var alerts = Find("rules.yml", @"- alert: (\w+)");

        Assert.Contains("StreamDetectBedNotAnalysed", alerts);
        Assert.Equal(alerts, Find("../../docs/runbook.md", @"(?m)^## (\w+)$"));
        Assert.Equal(alerts.Select(alert => alert.ToLowerInvariant()), Find("rules.yml", @"runbook: docs/runbook\.md#(\w+)"));
        Assert.Equal(alerts.Order(), Find("rules.test.yml", @"alertname: (\w+)\s+eval_time: \w+\s+exp_alerts:\s+- ").Order());
        Assert.Equal(alerts.Order(), Find("rules.test.yml", @"alertname: (\w+), eval_time: \w+, exp_alerts: \[\]").Order());
    }

    private static List<string> Find(string file, string pattern) =>
        [.. Regex.Matches(File.ReadAllText(Path.Combine(ScrapedWards.Folder, file)), pattern).Select(match => match.Groups[1].Value).Distinct()];
}
