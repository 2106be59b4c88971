using Microsoft.Playwright;
using StreamDetect.Cli.Tests.Ward;
using StreamDetect.V1;

namespace StreamDetect.Cli.Tests.Station;

public sealed class LinkPageTests : StationTest
{
    private const string Lost = "Connection to the daemon lost.";

    // Playwright turns the browser's throttling off. This is the worst that it could do: no timer ever fires.
    private const string InBackground = """
        Object.defineProperties(document, { hidden: { value: true }, visibilityState: { value: "hidden" } });
        window.setTimeout = window.setInterval = window.requestAnimationFrame = () => 0;
        """;

    [Fact]
    public async Task A_background_tab_sounds_when_the_daemon_stalls_or_dies_and_then_misses_nothing()
    {
        Ward.Setting["Beds__0__Name"] = "old";
        await Ward.ServeAsync();
        var station = await NewStationAsync();
        var ear = await Ear.OnAsync(station);
        await station.AddInitScriptAsync(InBackground);
        var page = await OpenAsync(station: station);
        await Button(page, "Test sound").PressAsync("Enter");
        var alarm = await AlarmAsync(AlarmKind.StreamLost);
        await Expect(page).ToHaveTitleAsync("** Stream lost, old · StreamDetect");
        await ear.HearAsync(Ear.Medium);

        ear.Bursts.Clear();
        await Ward.Daemon.SignalAsync("STOP");
        await ear.HearAsync(Ear.High);
        await Expect(page.GetByText(Lost)).ToBeVisibleAsync();
        await Expect(page).ToHaveTitleAsync("*** Connection to the daemon lost · StreamDetect");
        await Expect(page.Locator(".tile-state")).ToHaveTextAsync("No data");
        await Ward.Daemon.SignalAsync("CONT");
        await Expect(page.GetByText(Lost)).ToBeHiddenAsync();

        // The alarm is answered, and ends, on a port where the page cannot see it. Only a resumed watch learns of that.
        await Ward.SignalDaemonAsync("KILL");
        await Expect(page.GetByText(Lost)).ToBeVisibleAsync();
        await page.EvaluateAsync("""
            async () => {
              const worker = new SharedWorker("/station/link/worker.js", { type: "module", name: (await import("/station/link/messages.js")).WORKER_NAME });
              window.missed = [];
              worker.port.onmessage = ({ data }) => {
                missed.push(...data.events.map((alarm) => `${alarm.acknowledgement?.user} ${alarm.active}`));
                worker.port.postMessage({ token: "", canSound: false });
              };
              worker.port.postMessage({ token: "", canSound: false });
            }
            """);
        var port = Ward.Setting["HttpPort"];
        Ward.Setting["HttpPort"] = "0";
        await Ward.ServeAsync();
        await Ward.Alarms.AcknowledgeAlarmAsync(new() { AlarmId = alarm.Id, User = "unseen" }, cancellationToken: Cancel);
        await Beds.StartStandbyAsync(new() { Bed = "old" }, cancellationToken: Cancel);
        Ward.Setting["HttpPort"] = port;
        await RestartAsync();
        await Expect(page.Locator(".tile-state")).ToHaveTextAsync("Standby");
        await Expect(page.GetByText("No active alarms")).ToBeVisibleAsync();
        await TestWard.UntilAsync(() => page.EvaluateAsync<bool>("missed.includes('unseen false')"));
        await Expect(page.GetByText("Alarms may have been missed.")).ToBeHiddenAsync();

        await Ward.SignalDaemonAsync("KILL");
        Directory.Delete(Ward.Folder.PathOf("data"), recursive: true);
        Ward.Setting["Beds__0__Name"] = "new";
        await Ward.ServeAsync();
        await Expect(page.Locator(".tile h2")).ToHaveTextAsync("new");
        await Expect(page.GetByText("Alarms may have been missed.")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task Eight_tabs_work_at_once_say_when_sound_is_blocked_and_have_one_voice()
    {
        Ward.Setting["Beds__0__Name"] = "bed";
        await Ward.ServeAsync();
        var station = await NewStationAsync(new() { ViewportSize = new() { Width = 400, Height = 700 }, ReducedMotion = ReducedMotion.Reduce });
        var ear = await Ear.OnAsync(station);
        var first = await OpenAsync(station: station);

        // Whatever Playwright asks of a page counts as a user's gesture, which would let it sound.
        var untouched = await station.NewCDPSessionAsync(first);
        await TestWard.UntilAsync(async () => (await untouched.SendAsync("Runtime.evaluate", new()
        {
            ["expression"] = "document.body.innerText.includes('The browser has blocked sound.') && document.title === '** Stream lost, bed · No sound · StreamDetect'",
        }))!.Value.GetProperty("result").GetProperty("value").GetBoolean());
        Assert.Empty(ear.Bursts);
        await first.Keyboard.PressAsync("x");
        Assert.Same(first, await ear.HearAsync(Ear.Medium));
        await Expect(first.GetByText("The browser has blocked sound.")).ToBeHiddenAsync();

        var others = await Task.WhenAll(Enumerable.Range(0, 7).Select(_ => OpenAsync(station: station)));
        foreach (var tab in others)
        {
            await Expect(tab.Locator(".tile-state")).ToContainTextAsync("Stream lost");
            await tab.Keyboard.PressAsync("x");
        }

        // On a loaded machine the turn may pass on, but a chorus would be all seven.
        Assert.InRange(ear.Bursts.Where(burst => burst.Pulses == Ear.Medium).Select(burst => burst.Tab).Distinct().Count(), 0, 4);
        ear.Bursts.Clear();
        await untouched.SendAsync("Debugger.enable");
        await untouched.SendAsync("Debugger.pause");
        var second = await ear.HearAsync(Ear.Medium, except: first);
        await untouched.SendAsync("Debugger.disable").WaitAsync(TimeSpan.FromMinutes(3), Cancel);
        await second.CloseAsync();
        var third = await ear.HearAsync(Ear.Medium, except: second);
        await Button(third, "Acknowledge Stream lost").ClickAsync();
        await Task.WhenAll(others.Where(tab => !tab.IsClosed).Select(tab => Expect(tab.GetByText("Acknowledged by")).ToBeVisibleAsync()));
    }
}
