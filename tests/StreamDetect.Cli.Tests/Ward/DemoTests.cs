using System.Text.RegularExpressions;
using StreamDetect.V1;

namespace StreamDetect.Cli.Tests.Ward;

public sealed partial class DemoTests : WardTest
{
    [Fact]
    public async Task The_simulated_ward_alarms_within_its_first_twenty_seconds_of_EEG()
    {
        var demo = Ward.Start("demo", "--beds", "2", "--speed", "5");

        Assert.Contains("bed-1", await demo.WaitForLineAsync(line => line.Contains("seizure alarm raised", StringComparison.Ordinal)), StringComparison.Ordinal);

        Assert.Contains("simulated EEG", demo.Output, StringComparison.Ordinal);
        using var http = new HttpClient(new HttpClientHandler { UseProxy = false });
        var listed = ListAlarmsResponse.Parser.ParseJson(await http.GetStringAsync($"{HttpAddress().Match(demo.Output).Value}/v1/alarms?bed=bed-1", Cancel));
        Assert.InRange(listed.Alarms.Last(alarm => alarm.Kind == AlarmKind.Seizure).Seizure.RaisedSeconds, 2, 17);
    }

    [Fact]
    public async Task It_ends_by_itself_after_its_duration()
    {
        var outcome = await Ward.Start("demo", "--beds", "1", "--duration", "2").WaitForExitAsync();

        Assert.True(outcome.ExitCode == 0, outcome.Error);
    }

    [Theory]
    [InlineData("demo", "--beds", "0")]
    [InlineData("demo", "--speed", "NaN")]
    [InlineData("demo", "--bed", "2")]
    [InlineData("bed", "admitt", "ICU 1")]
    [InlineData("pause", "--seconds", "121")]
    [InlineData("watch", "--from", "-1")]
    [InlineData("watch", "--server", "ftp://127.0.0.1")]
    public async Task A_wrong_call_exits_with_2(string command, string flag, string value)
    {
        var outcome = await Ward.Start(command, flag, value).WaitForExitAsync();

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(flag, outcome.Error, StringComparison.Ordinal);
    }

    [GeneratedRegex(@"(?<=HTTP: )http://[^/]+")]
    private static partial Regex HttpAddress();
}
