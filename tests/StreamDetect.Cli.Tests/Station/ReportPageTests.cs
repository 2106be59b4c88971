using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text.Json;
using Google.Protobuf;
using Microsoft.Playwright;
using StreamDetect.Cli.Reports;
using StreamDetect.Cli.Tests.Ward;
using StreamDetect.Detection;
using StreamDetect.Recordings;

namespace StreamDetect.Cli.Tests.Station;

public sealed class ReportPageTests : StationTest
{
    // The share of the EEG's canvas that is reddish, as only the traces of the right side are.
    private const string RedShare = """
        () => {
          const canvas = document.querySelector('.eeg-frame canvas');
          const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
          return data.filter((red, at) => at % 4 === 0 && red > data[at + 1] + 60 && red > data[at + 2] + 60).length / (data.length / 4);
        }
        """;

    private readonly ConcurrentQueue<string> requests = [];

    [Fact]
    public async Task A_report_draws_each_seizure_from_one_file_and_keeps_names_as_text()
    {
        const string ModelName = "</script><!--<script>";
        var model = WriteModel("hostile", card => card with { Name = ModelName });
        var input = WriteRecording($"{HostileName}&amp;.edf", TestWard.Seizures(300, 80, 250));
        var output = Ward.Folder.PathOf("out.tsv");
        await DetectAsync(input, "--output", output, "--report", Ward.Folder.PathOf("a.html"), "--spikes", Ward.Folder.PathOf("s.tsv"), "--model", model, "--model", ShippedModels.Paths[1]);
        var page = await OpenFileAsync("a.html");

        await Expect(page.Locator("h1")).ToHaveTextAsync($"{HostileName}&amp;.edf");
        await Expect(page).ToHaveTitleAsync($"{HostileName}&amp;.edf · StreamDetect");
        await Expect(page.Locator(".report-finding h2")).ToHaveTextAsync("2 seizures detected");
        await Expect(page.Locator(".report-summary dd")).ToContainTextAsync(
            ["2030-01-02 03:04:05", "5 min", "5 min", "19 channels", $"{EventsFile.Read(Ward.Folder.PathOf("s.tsv")).Spikes.Count()} detected"]);
        await Expect(page.Locator("tr", new() { HasText = ModelName })).ToContainTextAsync(Convert.ToHexStringLower(SHA256.HashData(await File.ReadAllBytesAsync(model, Cancel))));
        await page.WaitForFunctionAsync($"() => ({RedShare})() > 0.01");
        await AssertAccessibleAsync(page);

        await Button(page, "Next seizure").ClickAsync();
        await Expect(page.Locator(".report-review h2")).ToHaveTextAsync($"Seizure 2 of 2, at {TimeSpan.FromSeconds((int)EventsFile.Read(output).Events[1].OnsetSeconds)}");
        await Expect(page.Locator(".eeg-frame")).ToHaveAttributeAsync("data-notice", "none");
        await Expect(page.Locator(".rank li").First).ToBeVisibleAsync();

        // The EEG and the scores are those of the clip's own seconds: calm in its lead, and large after its onset.
        var measured = await page.EvaluateAsync<double[]>($$"""
            async () => {
              {{PageScript.Join("report/packed-eeg.js")}}
              const { excerpt, clip, fromSeconds } = JSON.parse(document.getElementById('report').textContent).seizures[1];
              const size = async (at) => {
                const samples = new Float32Array(Uint8Array.fromBase64((await module1.packedReader(excerpt.eeg, fromSeconds)(at, 10)).runs[0].samples).buffer);
                return samples.reduce((sum, value) => sum + Math.abs(value), 0) / samples.length;
              };
              return [await size(clip.onsetSeconds + 10) / await size(0), clip.scores.find(window => window.seconds <= 1).score, clip.scores.find(window => window.seconds > 75).score];
            }
            """);
        Assert.InRange(measured[0], 1.5, 20);
        Assert.InRange(measured[1], 0, 0.5);
        Assert.InRange(measured[2], 0.5, 1);

        Assert.Equal([page.Url], requests);
        Assert.DoesNotContain("unsafe-", await page.Locator("meta[http-equiv]").GetAttributeAsync("content"), StringComparison.Ordinal);
    }

    [Fact]
    public async Task No_seizure_and_not_analysed_are_told_apart()
    {
        WriteRecording("in/calm.edf", TestWard.Seizures(30));
        WriteRecording("in/brief.edf", TestWard.Seizures(4));
        await DetectAsync(Ward.Folder.PathOf("in"), "--output", Ward.Folder.PathOf("out"), "--report", Ward.Folder.PathOf("out"));

        var calm = await OpenFileAsync("out/calm_report.html");
        await Expect(calm.Locator(".report-finding h2")).ToHaveTextAsync("No seizure detected");
        await Expect(calm.Locator(".report-summary dd").Last).ToHaveTextAsync("Not searched for");
        var brief = await OpenFileAsync("out/brief_report.html");
        await Expect(brief.Locator(".report-finding h2")).ToHaveTextAsync("Not analysed");
        await Expect(brief.Locator(".report-warnings")).ToContainTextAsync("the recording is shorter than");
    }

    [Fact]
    public async Task Packed_samples_come_back_to_half_a_microvolt()
    {
        var random = new Random(1);
        float[] samples = [16_000, float.NaN, -16_000, 3, float.NaN, 1e9f, .. Enumerable.Range(0, 594).Select(_ => random.Next(-32_000, 32_000) / 2f + 0.2f)];
        var signal = new V1.Signal
        {
            RateHz = 100,
            Channels = { new V1.SignalChannel(), new V1.SignalChannel() },
            Runs = { new V1.SignalRun { StartSeconds = 12, Samples = ByteString.CopyFrom(MemoryMarshal.AsBytes(samples.AsSpan())) } },
        };
        var page = await (await NewStationAsync()).NewPageAsync();
        var read = V1.Signal.Parser.ParseJson(await page.EvaluateAsync<string>(
            $"async packed => {{ {PageScript.Join("report/packed-eeg.js")} return JSON.stringify(await module1.packedReader(JSON.parse(packed), 10)(1, 3)); }}",
            JsonSerializer.Serialize(PackedEeg.Of(signal), JsonSerializerOptions.Web)));

        Assert.Equal(2, Assert.Single(read.Runs).StartSeconds);
        Assert.Equal(samples[..400].Select(sample => Math.Min(MathF.Round(sample * 2) / 2, 16_383.5f)), MemoryMarshal.Cast<byte, float>(read.Runs[0].Samples.Span).ToArray());
    }

    private string WriteRecording(string name, SimulationPlan plan)
    {
        using var eeg = new SimulatedEeg(plan with { ArtefactsPerMinute = 0 });
        EdfWriter.Write(Ward.Folder.PathOf(name), eeg, new DateTime(2030, 1, 2, 3, 4, 5));
        return Ward.Folder.PathOf(name);
    }

    private async Task DetectAsync(params string[] arguments)
    {
        var outcome = await Ward.Start(["detect", .. arguments, "--provider", "cpu"]).WaitForExitAsync();
        Assert.True(outcome.ExitCode == 0, outcome.Error);
    }

    private async Task<IPage> OpenFileAsync(string name)
    {
        var page = await (await NewStationAsync()).NewPageAsync();
        page.Request += (_, request) => requests.Enqueue(request.Url);
        await page.GotoAsync(new Uri(Ward.Folder.PathOf(name)).AbsoluteUri);
        return page;
    }
}
