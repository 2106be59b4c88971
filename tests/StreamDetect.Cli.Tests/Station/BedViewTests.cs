using System.Text.RegularExpressions;
using Microsoft.Playwright;
using StreamDetect.Cli.Tests.Intake;
using StreamDetect.Cli.Tests.Ward;

namespace StreamDetect.Cli.Tests.Station;

public sealed partial class BedViewTests : StationTest
{
    private const string Labels = "Fp1 F7 T7 P7 O1 Fp2 F8 T8 P8 O2";
    private const float PulseMicrovolts = 60;
    private const double PixelsPerMillimetre = 96 / 25.4;
    private const int PixelRatio = 2;

    private long samples;

    [Fact]
    public async Task Live_EEG_is_drawn_true_to_scale_and_never_passes_for_live_once_it_is_not()
    {
        await Ward.ServeAsync();
        var amplifier = Ward.Own(new Amplifier(HostileName, Ward.Lsl, Labels));
        await amplifier.SendAsync(30, fault: Pulses);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(Cancel);
        var sending = amplifier.KeepSendingAsync(stop.Token, 0.2, Pulses);
        var station = await NewStationAsync(new() { ViewportSize = new() { Width = 1280, Height = 800 }, DeviceScaleFactor = PixelRatio, ReducedMotion = ReducedMotion.Reduce });
        var page = await OpenAsync($"#/bed/{Uri.EscapeDataString(HostileName)}", station);
        var (frame, notice, live) = (page.Locator(".eeg-frame"), page.Locator(".eeg-notice"), page.Locator(".live-badge"));

        await Expect(live).ToHaveTextAsync("Live");
        await Expect(page.Locator("h1")).ToHaveTextAsync(HostileName);
        await Expect(page.Locator("[data-site=O2].bad rect")).ToBeVisibleAsync();
        await Expect(page.Locator("[data-site=Cz].absent")).ToBeVisibleAsync();
        await Expect(page.Locator(".electrode-key")).ToContainTextAsync("Bad: O2");
        var (fp1, o2) = ((await page.Locator("[data-site=Fp1].good").BoundingBoxAsync())!, (await page.Locator("[data-site=O2]").BoundingBoxAsync())!);
        Assert.True(fp1.X < o2.X && fp1.Y < o2.Y, "The nose is up, and the patient's left is on the left.");

        await Button(page, "Larger traces").ClickAsync();
        await Expect(page.Locator(".eeg-setting")).ToHaveTextAsync(["10 µV/mm", "10 s"]);
        await AssertPulsesAsync(page, microvoltsPerMillimetre: 10);
        foreach (var key in new[] { "+", "+", "+", "+", "ArrowDown" })
        {
            await frame.PressAsync(key);
        }

        // A pulse is now narrower than a pixel of the page.
        await Expect(page.Locator(".eeg-setting")).ToHaveTextAsync(["15 µV/mm", "60 s"]);
        await AssertPulsesAsync(page, microvoltsPerMillimetre: 15);

        await frame.PressAsync(" ");
        await Expect(notice).ToContainTextAsync("Paused: not live");
        await Expect(live).ToHaveTextAsync("Not live");
        await Expect(page.Locator(".trends-canvas")).ToHaveAttributeAsync("aria-label", FilledTrends());
        await page.Locator(".trends-slider").PressAsync("End");
        await Expect(page.Locator(".trends-readout")).ToContainTextAsync(" · ");
        await AssertAccessibleAsync(page);
        await Button(page, "Go live").ClickAsync();
        await Expect(live).ToHaveTextAsync("Live");

        await AssertGapsStayEmptyAsync(page);

        await stop.CancelAsync();
        await sending;
        await Expect(notice).ToContainTextAsync("Not live: the EEG has stopped");
        await Expect(notice).ToContainTextAsync("s old");
        await Expect(frame).ToHaveAttributeAsync("data-notice", "cover");

        await Beds.AdmitPatientAsync(new() { Bed = HostileName, Label = "the next patient" }, cancellationToken: Cancel);
        await Expect(page.Locator(".facts-row")).ToContainTextAsync("the next patient");
        await Expect(notice).ToContainTextAsync("no EEG from this bed");
        Assert.Equal(0, (await InkAsync(page, "left")).Sum());
        await Expect(page.Locator(".trends-canvas")).ToHaveAttributeAsync("aria-label", "Trends: no seizure probability yet.");

        await Beds.StartStandbyAsync(new() { Bed = HostileName }, cancellationToken: Cancel);
        await Expect(notice).ToContainTextAsync("Not monitored: standby");
        await Ward.SignalDaemonAsync("KILL");
        await Expect(notice).ToContainTextAsync("no link to the daemon");
        await Expect(page.Locator(".trends-note")).ToContainTextAsync("Not up to date");
    }

    /// <summary>How many pixels of a side's colour each row of the EEG's canvas has, beside its labels.</summary>
    internal static Task<int[]> InkAsync(IPage page, string side) => page.Locator(".eeg-canvas").EvaluateAsync<int[]>(
        """
        (canvas, side) => {
          const left = 80 * devicePixelRatio;
          const { data, width, height } = canvas.getContext("2d").getImageData(left, 0, canvas.width - left, canvas.height);
          const rows = new Array(height).fill(0);
          for (let at = 0; at < data.length; at += 4) {
            const [strong, weak] = side === "left" ? [data[at + 2], data[at]] : [data[at], data[at + 1]];
            if (data[at + 3] > 80 && strong - weak > 80) rows[Math.floor(at / 4 / width)]++;
          }
          return rows;
        }
        """,
        side);

    [GeneratedRegex("highest seizure probability")]
    private static partial Regex FilledTrends();

    /// <summary>Of ten seconds, the third and fourth are not numbers, and the seventh and eighth were never sent.</summary>
    private static async Task AssertGapsStayEmptyAsync(IPage page) => Assert.Equal("##..##..##", await page.EvaluateAsync<string>(
        """
        async () => {
          const [{ Eeg }, { TraceTiles }] = await Promise.all([import("/station/draw/eeg.js"), import("/station/draw/eeg-traces.js")]);
          const run = (start, seconds, value) => ({ start, end: start + seconds, samples: new Float32Array(100 * seconds).fill(value) });
          const eeg = new Eeg([{ name: "Fp1-F7" }], 100, [run(0, 2, 1), run(2, 2, NaN), run(4, 2, 1), run(8, 2, 1)]);
          const pen = new OffscreenCanvas(500, 20).getContext("2d");
          const style = { rows: [{ middle: 10, reach: 10, colour: "blue" }], height: 20, perSecond: 50, perMicrovolt: 1, lineWidth: 1 };
          new TraceTiles().draw(pen, eeg, style, { seconds: 0, x: 0, width: 500 });
          return Array.from({ length: 10 }, (_, second) => (pen.getImageData(50 * second + 2, 0, 46, 20).data.some(Boolean) ? "#" : ".")).join("");
        }
        """));

    private static async Task AssertPulsesAsync(IPage page, double microvoltsPerMillimetre)
    {
        var height = PulseMicrovolts / microvoltsPerMillimetre * PixelsPerMillimetre * PixelRatio;
        var (left, right) = (await TopTraceAsync(page, "left"), await TopTraceAsync(page, "right"));
        Assert.InRange(left.Up / height, 0.75, 1.25);
        Assert.InRange(left.Down / height, 0, 0.45);
        Assert.InRange(right.Down / height, 0.75, 1.25);
        Assert.InRange(right.Up / height, 0, 0.45);
    }

    /// <summary>How far the first trace of a colour reaches from its baseline.</summary>
    private static async Task<(int Up, int Down)> TopTraceAsync(IPage page, string side)
    {
        List<int> rows = [];
        await TestWard.UntilAsync(async () => (rows = [.. (await InkAsync(page, side)).SkipWhile(ink => ink == 0).TakeWhile(ink => ink > 0)]).Count > 0);
        var baseline = rows.IndexOf(rows.Max());
        return (baseline, rows.Count - 1 - baseline);
    }

    /// <summary>For 24 ms in each 2 s, Fp1 is negative and Fp2 positive. O2 is flat.</summary>
    private float Pulses(int channel, float wave)
    {
        samples += channel == 0 ? 1 : 0;
        var pulse = samples % 500 is >= 250 and < 256 ? PulseMicrovolts : 0;
        return channel switch { 0 => -pulse, 5 => pulse, _ => 0 } + (channel == 9 ? 0 : wave / 20);
    }
}
