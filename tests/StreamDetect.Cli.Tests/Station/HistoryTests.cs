using System.Text;
using Microsoft.Playwright;
using StreamDetect.Alarms;
using StreamDetect.Cli.Tests.Journal;

namespace StreamDetect.Cli.Tests.Station;

public sealed class HistoryTests : HistoryScene
{
    [Fact]
    public async Task Filters_narrow_the_list_and_Back_undoes_them()
    {
        var (recent, old) = (Seizure(FirstBed, 10, 40, null), Seizure(FirstBed, 600, 40, 5, Verdict.TrueAlarm));
        var (lost, other) = (Past(AlarmKind.StreamLost, FirstBed, 20), Seizure(HostileName, 30, 40, 5, Verdict.FalseAlarm, HostileName));
        var discharged = Seizure(FirstBed, 700, 40, 5) with { AdmissionId = "before" };
        await ServeAsync(recent, old, lost, other, discharged);
        var page = await OpenAsync("#/history");
        await ExpectRowsAsync(page, recent, lost, other, old);
        await Expect(Row(page, other)).ToContainTextAsync($"Doctor: {HostileName}");

        await page.GetByLabel("Include discharged patients").CheckAsync();
        await ExpectRowsAsync(page, recent, lost, other, old, discharged);
        await Expect(page.Locator("tr", new() { HasText = "Earlier admission" })).ToHaveAttributeAsync("data-alarm", discharged.Id);
        await AssertAccessibleAsync(page);

        await ChooseAsync(page, "bed", HostileName, other);
        await ChooseAsync(page, "bed", FirstBed, recent, lost, old, discharged);
        await ChooseAsync(page, "kind", "All technical", lost);
        await ChooseAsync(page, "kind", "Seizure", recent, old, discharged);
        await ChooseAsync(page, "verdict", "Not reviewed", recent, discharged);
        await ChooseAsync(page, "hours", "Last hour", recent);
        await page.GoBackAsync();
        await ExpectRowsAsync(page, recent, discharged);
        await page.GoBackAsync();
        await page.ReloadAsync();
        await ExpectRowsAsync(page, recent, old, discharged);

        await page.GotoAsync($"{Ward.Http.BaseAddress}#/history?hours=range&from={Now.AddMinutes(-30).UtcDateTime:O}&to={Now.AddMinutes(-10).UtcDateTime:O}");
        await ExpectRowsAsync(page, lost, other);
        await page.Locator("[name=to]").FillAsync("2001-01-01T00:00");
        await Expect(page.Locator(".history-problem")).ToHaveTextAsync("The range must end after it starts.");
        await ExpectRowsAsync(page);

        await page.GotoAsync($"{Ward.Http.BaseAddress}#/history");
        await page.SetViewportSizeAsync(390, 800);
        await Row(page, recent).GetByRole(AriaRole.Link).FocusAsync();
        Assert.InRange(await page.Locator(".history-list").EvaluateAsync<int>("list => list.scrollWidth"), 300, 390);
        await Ward.Alarms.AcknowledgeAsync(recent.Id);
        await Expect(Row(page, recent)).ToContainTextAsync("nurse");
        await Expect(Row(page, recent).GetByRole(AriaRole.Link)).ToBeFocusedAsync();
        await page.Keyboard.PressAsync("Enter");
        await Expect(page).ToHaveURLAsync($"{Ward.Http.BaseAddress}#/alarm/{recent.Id}");
    }

    [Fact]
    public async Task The_export_holds_every_page_and_nothing_that_a_spreadsheet_would_run()
    {
        (string Text, string Cell)[] comments =
        [
            ("=cmd|' /C calc'!A0", "'=cmd|' /C calc'!A0"), (" \"+1", "\"' \"\"+1\""), ("a;@b; -c", "\"a;'@b;' -c\""), ("one, \"two\"", "\"one, \"\"two\"\"\""),
            ("\t=1\r\n=2\u202e", @"\u0009=1\u000d\u000a=2\u202e"), (HostileName, HostileName), ("µV - 1", "µV - 1"),
        ];
        Alarm[] reviewed = [.. comments.Select((comment, at) => Seizure(FirstBed, 10 + at, 40, 5, Verdict.FalseAlarm, comment.Text))];
        Alarm[] filler = [.. Enumerable.Range(0, 1000).Select(at => Past(AlarmKind.PoorSignal, FirstBed, 100 + at))];
        await ServeAsync([.. reviewed, .. filler, Past(AlarmKind.PoorSignal, HostileName, 5)]);
        var page = await OpenAsync($"#/history?bed={Uri.EscapeDataString(FirstBed)}");
        await ExpectRowsAsync(page, [.. reviewed, .. filler[..43]]);
        await Button(page, "Older").ClickAsync();
        await ExpectRowsAsync(page, filler[43..93]);

        var download = await page.RunAndWaitForDownloadAsync(() => Button(page, "Export CSV").ClickAsync());
        var lines = Encoding.UTF8.GetString(await File.ReadAllBytesAsync(await download.PathAsync(), Cancel)).Split("\r\n");
        Assert.StartsWith("\ufeffraised,ended,bed,", lines[0], StringComparison.Ordinal);
        Assert.Equal(
            reviewed.Zip(comments, (alarm, comment) => $"{alarm.RaisedAt:yyyy-MM-ddTHH:mm:ss.fffZ},{alarm.EndedAt:yyyy-MM-ddTHH:mm:ss.fffZ},ICU 1,stay in ICU 1,{alarm.Id},"
                + $"Seizure,Medium,false,Cause,40.0,0.900,F7-T7,Nurse,5.0,FalseAlarm,Doctor,{comment.Cell}"),
            lines[1..8]);
        Assert.Equal(filler.Select(alarm => alarm.Id), lines[8..^1].Select(line => line.Split(',')[4]));

        await Button(page, "Newer").ClickAsync();
        await ExpectRowsAsync(page, [.. reviewed, .. filler[..43]]);
    }

    private static ILocator Row(IPage page, Alarm alarm) => page.Locator($".history-table [data-alarm={alarm.Id}]");

    private static async Task ChooseAsync(IPage page, string filter, string choice, params Alarm[] expected)
    {
        await page.Locator($".filters [name={filter}]").SelectOptionAsync(new SelectOptionValue { Label = choice });
        await ExpectRowsAsync(page, expected);
    }

    /// <summary>One slow write makes the daemon raise an alarm about its journal, which is passed over.</summary>
    private static Task<IJSHandle> ExpectRowsAsync(IPage page, params Alarm[] alarms) => page.WaitForFunctionAsync(
        "ids => [...document.querySelectorAll('.history-table tbody tr')].filter(row => !row.textContent.includes('taking too long')).map(row => row.dataset.alarm).join() === ids",
        string.Join(',', alarms.Select(alarm => alarm.Id)));
}
