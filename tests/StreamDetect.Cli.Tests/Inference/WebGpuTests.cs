using StreamDetect.Recordings;

namespace StreamDetect.Cli.Tests.Inference;

/// <summary>The GPU code path, for real, on the software Vulkan device that Chromium ships.</summary>
public sealed class WebGpuTests : IDisposable
{
    private const string SoftwareDevice = "/usr/lib/chromium/vk_swiftshader_icd.json";

    private readonly ScratchFolder scratch = new();

    public WebGpuTests()
    {
        using var eeg = new SimulatedEeg(new SimulationPlan
        {
            Seed = 3,
            Duration = TimeSpan.FromSeconds(18),
            Events =
            [
                new PlannedEvent(ActivityKind.Spike, TimeSpan.FromSeconds(1)) { Microvolts = 250 },
                new PlannedEvent(ActivityKind.Spike, TimeSpan.FromSeconds(2.5)) { Microvolts = 250 },
                new PlannedEvent(ActivityKind.GeneralisedSeizure, TimeSpan.FromSeconds(4), TimeSpan.FromSeconds(30)),
            ],
        });
        EdfWriter.Write(scratch.PathOf("simulated.edf"), eeg);
    }

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task WebGpu_finds_what_the_cpu_finds()
    {
        Outside.Require(File.Exists(SoftwareDevice), "Debian's chromium and libvulkan1 are not installed");

        var (gpu, cpu) = (await DetectAsync("webgpu", SoftwareDevice), await DetectAsync("cpu", SoftwareDevice));

        Assert.Equal((0, 0), (gpu.ExitCode, cpu.ExitCode));
        Assert.All(["seizures", "spikes"], kind =>
        {
            var (found, expected) = (EventsFile.Read(scratch.PathOf($"webgpu-{kind}.tsv")).Events, EventsFile.Read(scratch.PathOf($"cpu-{kind}.tsv")).Events);
            Assert.Contains(expected, row => row.IsSeizure || row.IsSpike);
            Close.Equal(expected.Select(row => row.OnsetSeconds), found.Select(row => row.OnsetSeconds), 0.011);
            Close.Equal(expected.Select(row => row.Confidence!.Value), found.Select(row => row.Confidence!.Value), 0.011);
        });
    }

    [Fact]
    public async Task Without_a_device_WebGpu_by_name_is_one_clear_line_and_auto_carries_on()
    {
        Assert.SkipWhen(Directory.Exists("/dev/dri"), "This machine has a GPU.");
        var noDevice = scratch.PathOf("absent.json");

        (await DetectAsync("webgpu", noDevice)).AssertFailsInOneLine("webgpu provider");
        Assert.Equal(0, (await DetectAsync("auto", noDevice)).ExitCode);
    }

    private async Task<Outcome> DetectAsync(string provider, string device)
    {
        using var detect = new ChildProcess(
            "streamdetect",
            ["detect", scratch.PathOf("simulated.edf"), "--provider", provider, "--output", scratch.PathOf($"{provider}-seizures.tsv"), "--spikes", scratch.PathOf($"{provider}-spikes.tsv")],
            new Dictionary<string, string> { ["VK_ICD_FILENAMES"] = device, ["ORT_WEBGPU_EP_ALLOW_SOFTWARE_ADAPTER"] = device == SoftwareDevice ? "1" : "0" });
        return await detect.WaitForExitAsync();
    }
}
