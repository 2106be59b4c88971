using Microsoft.Playwright;
using StreamDetect.Cli.Tests.Ward;
using StreamDetect.V1;

namespace StreamDetect.Cli.Tests.Station;

public sealed class WardPageTests : StationTest
{
    [Fact]
    public async Task Alarms_show_as_text_and_an_acknowledgement_by_click_or_key_reaches_another_station()
    {
        await Ward.ServeAsync();
        await Ward.Daemon.WaitForLineAsync(line => line.EndsWith($"station is at {Ward.Http.BaseAddress}", StringComparison.Ordinal));
        using var served = await Ward.Http.GetAsync("", Cancel);
        Assert.Equal("default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'", Assert.Single(served.Headers.GetValues("Content-Security-Policy")));
        var (desk, wall) = (await OpenAsync(), await OpenAsync());
        await Expect(desk.GetByText("No beds yet")).ToBeVisibleAsync();
        await Button(desk, "Settings").ClickAsync();
        await desk.GetByLabel("Your name").FillAsync("Sister Ann");
        await Button(desk, "Save").ClickAsync();

        // A seizure, and then the stream ends.
        using (var player = Ward.Offer(HostileName, () => new Recordings.SimulatedEeg(TestWard.Seizures(60, 20))))
        {
            await player.PlayAsync(cancellation: Cancel);
        }

        await Expect(wall.Locator(".alarm-row.unanswered strong")).ToHaveTextAsync(["Seizure", "Stream lost"]);
        await Expect(wall.Locator(".tile h2")).ToHaveTextAsync(HostileName);
        await Expect(wall.Locator(".tile-state")).ToContainTextAsync("**Seizure+1");
        await wall.Keyboard.PressAsync("x");
        await Expect(wall).ToHaveTitleAsync($"** Seizure, {HostileName} (+1) · StreamDetect");
        await AssertAccessibleAsync(wall);

        // The key stays down while the next alarm comes first, and becomes ready.
        var ready = desk.Locator("[aria-keyshortcuts=A][aria-disabled=false]");
        await Expect(ready).ToHaveAccessibleNameAsync($"Acknowledge Seizure, {HostileName}");
        await ready.FocusAsync();
        await desk.Keyboard.DownAsync("a");
        await Expect(wall.Locator(".alarm-row", new() { HasText = "Acknowledged by Sister Ann" }).Locator("strong")).ToHaveTextAsync("Seizure");
        await Expect(ready).ToHaveAccessibleNameAsync($"Acknowledge Stream lost, {HostileName}");
        await desk.Keyboard.DownAsync("a");
        await desk.Keyboard.UpAsync("a");
        await Expect(desk.Locator(".alarm-row:focus strong")).ToHaveTextAsync("Seizure");
        await desk.Keyboard.PressAsync("p");
        await Expect(Button(wall, "Sound paused 1:")).ToBeVisibleAsync();

        await Button(wall, "Acknowledge Stream lost").ClickAsync();
        await Expect(desk.Locator(".unanswered:visible")).ToHaveCountAsync(0);
        Assert.Equal(Environment.UserName, (await AlarmAsync(AlarmKind.StreamLost)).Acknowledgement.User);
        await Expect(wall.Locator(".hour-high")).ToHaveAttributeAsync("d", new System.Text.RegularExpressions.Regex("^M"));

        await desk.Locator(".tile").ClickAsync();
        await Button(desk, "Discharge…").ClickAsync();
        await Expect(Button(desk, "Cancel")).ToBeFocusedAsync();
        await desk.GetByRole(AriaRole.Dialog).GetByRole(AriaRole.Button, new() { Name = "Discharge" }).ClickAsync();
        await Expect(wall.Locator(".tile-state")).ToHaveTextAsync("Vacant");
        await Expect(wall.Locator(".tile dd")).ToHaveTextAsync(["–", "–", "–"]);
        await Expect(wall.Locator("img[src=x]")).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task The_list_and_the_sound_keep_their_rules()
    {
        await Ward.ServeAsync();
        var page = await OpenAsync();

        // A high alarm takes the place of the one that the nurse is about to click.
        Assert.Equal(["settled", "low"], await page.EvaluateAsync<string[]>("""
            async () => {
              const { alarmList } = await import("/station/shell/alarm-list.js");
              const ward = Object.assign(new EventTarget(), { alarms: new Map(), isLive: true, now: Date.now });
              const log = [];
              const list = alarmList({ ward, may: () => true, acknowledge: (id) => log.push(id) }, ward);
              document.body.replaceChildren(list.element);
              let now = 0;
              performance.now = () => now;
              const after = (milliseconds) => { now += milliseconds; ward.dispatchEvent(new Event("change")); };
              const raise = (id) => ward.alarms.set(id, { id, bed: id, kind: "ALARM_KIND_SEIZURE", priority: `ALARM_PRIORITY_${id.toUpperCase()}`, active: true, message: "", raiseTime: 0 });
              raise("low"); after(0); after(1000);
              raise("high"); after(0); after(400);
              list.element.querySelector("button").click();
              list.acknowledgeFirst();
              after(1000);
              log.push("settled");
              list.element.querySelectorAll("button")[1].click();
              return log;
            }
            """));

        // Low from 0 s, medium from 40 s, high from 70 s. The high one is acknowledged at 95 s, and the others end.
        Assert.Equal("1@0 1@30 2@40 2@65 3@70 3@80 3@90 3@275 3@455", await page.EvaluateAsync<string>("""
            async () => {
              const { SoundSchedule } = await import("/station/sound/schedule.js");
              const played = [];
              let second = 0;
              const schedule = new SoundSchedule({ play: (rank) => played.push(`${rank}@${second}`), stop() {} });
              for (; second < 500; second++) {
                const raised = Object.entries({ LOW: 0, MEDIUM: 40, HIGH: 70 }).filter(([, at]) => second >= at)
                  .map(([id]) => ({ id, priority: `ALARM_PRIORITY_${id}`, sounding: true }));
                const answered = { ...raised[2], sounding: false, acknowledgement: { time: new Date(95_000).toISOString() } };
                schedule.advance(second < 95 ? raised : [answered], false, second * 1000);
              }
              return played.join(" ");
            }
            """));
    }
}
