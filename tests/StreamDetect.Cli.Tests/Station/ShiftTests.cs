using Microsoft.Playwright;
using StreamDetect.Alarms;

namespace StreamDetect.Cli.Tests.Station;

public sealed class ShiftTests : HistoryScene
{
    [Fact]
    public async Task The_figures_are_those_of_the_alarms_in_the_span()
    {
        await ServeAsync(
            Seizure(FirstBed, 700, 500, 1, Verdict.TrueAlarm),
            Seizure(FirstBed, 602, 400, 1, Verdict.TrueAlarm),
            Seizure(FirstBed, 400, 130, 10, Verdict.TrueAlarm),
            Seizure(FirstBed, 300, 200, 20, Verdict.FalseAlarm),
            Seizure(FirstBed, 200, 45, null),
            Seizure(FirstBed, 30, 300, 1),
            Past(AlarmKind.StatusEpilepticus, FirstBed, 390, 10, 90),
            Past(AlarmKind.SpikeRate, FirstBed, 380),
            Past(AlarmKind.PoorSignal, FirstBed, 370, 30),

            // 10 minutes at the start, 25 that overlap, and 5 at the end.
            Past(AlarmKind.StreamLost, FirstBed, 660, 70),
            Past(AlarmKind.StreamLost, FirstBed, 500, 20, 40),
            Past(AlarmKind.NotAnalysed, FirstBed, 490, 15),
            Past(AlarmKind.NotAnalysed, FirstBed, 65, 20),
            Seizure(HostileName, 550, 60, 100) with { AdmissionId = "before" },
            Past(AlarmKind.ClipNotStored, "", 100) with { AdmissionId = "" });
        var page = await OpenAsync($"#/shift?hours=range&from={Now.AddMinutes(-600).UtcDateTime:O}&to={Now.AddMinutes(-60).UtcDateTime:O}");

        await Expect(page.Locator(".shift-section h2")).ToHaveTextAsync(["Whole ward", HostileName, HostileName, FirstBed, "The daemon itself"]);
        var (ward, bed, earlier) = (Section(page, "Whole ward"), Section(page, FirstBed), Section(page, "Earlier admission"));
        await Expect(bed.Locator("dt")).ToHaveTextAsync([
            "Seizure alarms", "True / false", "Seizure time", "Longest", "Burden alarms", "Spike alarms", "Technical alarms", "Not monitored",
            "Median to acknowledge", "Unanswered", "Not reviewed",
        ]);
        await Expect(bed.Locator("dd")).ToHaveTextAsync(["3", "1 / 1", "2 min 55 s", "2 min 10 s", "1", "1", "4", "40 min", "30 s", "1", "1"]);
        await Expect(earlier.Locator("dd")).ToHaveTextAsync(["1", "0 / 0", "1 min", "1 min", "0", "0", "0", "None known", "1 min 40 s", "0", "1"]);
        await Expect(ward.Locator("dd")).ToHaveTextAsync(["4", "1 / 1", "3 min 55 s", "2 min 10 s", "1", "1", "5", "40 min", "40 s", "1", "2"]);
        await Expect(bed.Locator(".shift-links strong")).ToHaveTextAsync(["Burden", "Carried over", "Unanswered", "To review"]);
        await AssertAccessibleAsync(page);

        await page.Locator("[name=hours]").SelectOptionAsync("8");
        await Expect(bed.Locator("dd").First).ToHaveTextAsync("4");
        await Expect(earlier).ToHaveCountAsync(0);

        await page.EmulateMediaAsync(new() { Media = Media.Print, ColorScheme = ColorScheme.Dark });
        await Expect(bed).ToHaveCSSAsync("background-color", "rgb(255, 255, 255)");
        await Expect(page.Locator(".shift").GetByText("not a certified medical device")).ToBeVisibleAsync();
        await Expect(Button(page, "Print")).ToBeHiddenAsync();
    }

    private static ILocator Section(IPage page, string text) => page.Locator(".shift-section", new() { HasText = text });
}
