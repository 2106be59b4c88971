using System.Text;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using StreamDetect.Cli.Tests.Intake;
using StreamDetect.Cli.Tests.Ward;
using StreamDetect.V1;

namespace StreamDetect.Cli.Tests.Station;

public sealed partial class AlarmViewTests : StationTest
{
    [Fact]
    public async Task A_seizure_is_read_reviewed_and_downloaded_and_other_alarms_say_where_their_EEG_is()
    {
        Ward.Setting["Models__0"] = WriteModel("eager");
        await Ward.ServeAsync();
        var amplifier = Ward.Own(new Amplifier(HostileName, Ward.Lsl, "Fp1 F7 T7 Fp2 F8 T8"));
        await amplifier.SendAsync(30);
        await Ward.AnalysedAsync(HostileName, 25);
        await Beds.SetSensitivityAsync(new() { Bed = HostileName, Sensitivity = "anything" }, cancellationToken: Cancel);
        await amplifier.SendAsync(40);

        // The daemon connects anew to a stream that stays silent, and would lose what is sent at that moment.
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(Cancel);
        var trickle = amplifier.KeepSendingAsync(stop.Token, 0.02);
        var seizure = await AlarmAsync(AlarmKind.Seizure);

        var page = await OpenAsync($"#/bed/{Uri.EscapeDataString(HostileName)}");
        await page.GetByRole(AriaRole.Link, new() { Name = "Seizure alarm at" }).ClickAsync();
        await Expect(page.Locator("h1")).ToHaveTextAsync($"Seizure: {HostileName}");
        await AssertEegShownAsync(page);
        await Expect(page.Locator(".rank li")).ToHaveCountAsync(4);
        await Expect(Button(page, "At the alarm")).ToHaveAttributeAsync("aria-pressed", "true");
        await Expect(page.Locator(".scalp-map line")).ToHaveCountAsync(4);

        var place = page.GetByRole(AriaRole.Slider, new() { Name = "Place in the clip" });
        await place.PressAsync("Home");
        await place.PressAsync("ArrowRight");
        await Expect(place).ToHaveAttributeAsync("aria-valuenow", "10");
        await place.ClickAsync(new() { Position = new() { X = 80, Y = 50 } });
        await Expect(place).ToHaveAttributeAsync("aria-valuenow", "0");

        // The clip grows under a comment that is being typed.
        await page.GetByLabel("Comment").FillAsync(HostileName);
        await stop.CancelAsync();
        await trickle;
        await amplifier.SendAsync(370 - amplifier.SentSeconds);
        await Expect(page.Locator(".clip-file")).ToContainTextAsync("6 min");
        await Button(page, "True alarm").ClickAsync();
        await Expect(page.Locator(".stored-review")).ToContainTextAsync("True alarm");
        await Button(page, "False alarm").ClickAsync();
        await Expect(page.Locator(".stored-review")).ToContainTextAsync("False alarm");
        var review = (await Ward.Alarms.GetAlarmAsync(new() { AlarmId = seizure.Id }, cancellationToken: Cancel)).Alarm.Review;
        Assert.Equal((Verdict.FalseAlarm, HostileName), (review.Verdict, review.Comment));
        await AssertAccessibleAsync(page);

        var download = await page.RunAndWaitForDownloadAsync(() => Button(page, "Download EDF+").ClickAsync());
        var header = Encoding.ASCII.GetString(await File.ReadAllBytesAsync((await download.PathAsync())!, Cancel), 0, 256);
        Assert.Equal(($"seizure-{seizure.Id}.edf", "0       ", "EDF+C"), (download.SuggestedFilename, header[..8], header[192..197]));

        var (prolonged, lost) = (await AlarmAsync(AlarmKind.ProlongedSeizure), await AlarmAsync(AlarmKind.StreamLost));
        await Beds.DischargePatientAsync(new() { Bed = HostileName }, cancellationToken: Cancel);
        await page.ReloadAsync();
        await Expect(page.Locator(".view-head")).ToContainTextAsync("Discharged patient");
        await Expect(Button(page, "False alarm")).ToHaveAttributeAsync("aria-pressed", "true");
        await Expect(page.Locator(".stored-comment")).ToHaveTextAsync(HostileName);

        await GoAsync(page, $"#/alarm/{prolonged.Id}");
        await Expect(page.Locator("h1")).ToContainTextAsync("Prolonged seizure");
        await AssertEegShownAsync(page);
        await GoAsync(page, $"#/alarm/{lost.Id}");
        await Expect(page.Locator(".nothing-shown")).ToContainTextAsync("technical alarm");
        await GoAsync(page, "#/alarm/unknown");
        await Expect(page.Locator(".nothing-shown")).ToContainTextAsync("There is no such alarm.");
        await GoAsync(page, $"#/bed/{Uri.EscapeDataString(HostileName)}");
        await Expect(page.Locator(".nothing-shown")).ToContainTextAsync("vacant");

        await TestWard.UntilAsync(() => Task.FromResult(!File.Exists(Ward.Folder.PathOf($"data/clips/{seizure.Id}.growing"))));
        Array.ForEach(Directory.GetFiles(Ward.Folder.PathOf("data/clips")), File.Delete);
        await GoAsync(page, $"#/alarm/{seizure.Id}");
        await Expect(page.Locator(".nothing-shown")).ToContainTextAsync("The clip was removed");
        await Expect(Button(page, "True alarm")).ToBeVisibleAsync();
    }

    private static async Task GoAsync(IPage page, string route) => await page.EvaluateAsync("route => { location.hash = route; }", route);

    private static async Task AssertEegShownAsync(IPage page)
    {
        await Expect(page.Locator(".eeg-canvas")).ToHaveAttributeAsync("aria-label", StoredEeg());
        await Expect(page.Locator(".eeg-frame")).ToHaveAttributeAsync("data-notice", "none");
        await TestWard.UntilAsync(async () => (await BedViewTests.InkAsync(page, "left")).Sum() > 1000 && (await BedViewTests.InkAsync(page, "right")).Sum() > 1000);
    }

    [GeneratedRegex("^Stored EEG .* 4 bipolar channels")]
    private static partial Regex StoredEeg();
}
