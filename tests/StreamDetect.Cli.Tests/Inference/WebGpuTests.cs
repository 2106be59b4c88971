using StreamDetect.Cli.Tests.Ward;
using StreamDetect.Detection;
using StreamDetect.Recordings;
using StreamDetect.V1;

namespace StreamDetect.Cli.Tests.Inference;

/// <summary>The programs on a GPU, for real, on a software Vulkan device.</summary>
public sealed class WebGpuTests : BedScene
{
    [Fact]
    public async Task Beds_share_batches_and_get_the_alarms_of_the_cpu()
    {
        var path = Write(SoftwareGpu.AmplitudeModel(_ => { }));
        var plans = Enumerable.Range(0, 4).Select(Loud).ToList();
        var expected = plans.ConvertAll(plan => DetectOnCpu(path, plan));
        await ServeOnGpuAsync(path);
        var players = plans.Select((plan, bed) => Ward.Offer($"bed-{bed}", () => new SimulatedEeg(plan))).ToList();
        foreach (var _ in players)
        {
            await Ward.Daemon.WaitForLineAsync(line => line.Contains("reads stream", StringComparison.Ordinal));
        }

        var playing = Task.WhenAll(players.Select(player => player.PlayAsync(cancellation: Cancel)));

        for (var bed = 0; bed < plans.Count; bed++)
        {
            await AssertAsOnCpuAsync($"bed-{bed}", expected[bed]);
        }

        Assert.InRange(await MetricAsync("gpu_batches_total{model=\"seizure\"}"), 1, expected.Sum(found => found.Windows) - 1);
        await AssertProviderAsync("webgpu");
        await playing;
    }

    [Fact]
    public async Task When_the_gpu_fails_the_daemon_carries_on_with_the_cpu_and_says_so_until_the_model_is_loaded_again()
    {
        var path = Write(SoftwareGpu.ModelThatFailsWhenLoud());
        await ServeOnGpuAsync(path);
        await AssertProviderAsync("webgpu");

        var playing = Ward.PlayAsync("bed-1", Loud(0));

        var alarm = await AlarmAsync(AlarmKind.GpuFailed, "now runs on the CPU");
        Assert.Equal(("", AlarmPriority.Low), (alarm.Bed, alarm.Priority));
        await Ward.Daemon.WaitForLineAsync(line => line.Contains(alarm.Message, StringComparison.Ordinal));
        await AssertAsOnCpuAsync("bed-1", DetectOnCpu(path, Loud(0)));
        await AssertProviderAsync("cpu");

        await Models.ResetModelAsync(new() { Task = V1.ModelTask.Seizure, User = "admin" }, cancellationToken: Cancel);

        await ClearedAsync(alarm);
        await AssertProviderAsync("webgpu");
        await playing;
    }

    [Fact]
    public async Task When_the_gpu_fails_detect_warns_and_finishes()
    {
        UseSoftwareGpu();

        var outcome = await DetectAsync("--model", Write(SoftwareGpu.ModelThatFailsWhenLoud()));

        Assert.Equal(0, outcome.ExitCode);
        Assert.Contains("The GPU (webgpu) failed", outcome.Error, StringComparison.Ordinal);
        Assert.Contains(EventsFile.Read(Ward.Folder.PathOf("seizures.tsv")).Events, row => row.IsSeizure);
    }

    [Fact]
    public async Task Without_a_device_WebGpu_by_name_is_one_clear_line()
    {
        Assert.SkipWhen(Directory.Exists("/dev/dri"), "This machine has a GPU.");
        Ward.Variable["VK_ICD_FILENAMES"] = Ward.Folder.PathOf("absent.json");

        (await DetectAsync()).AssertFailsInOneLine("webgpu provider");
    }

    private static SimulationPlan Loud(int bed) => new()
    {
        Seed = bed,
        Duration = TimeSpan.FromSeconds(22),
        ArtefactsPerMinute = 0,
        Events = [new(ActivityKind.GeneralisedSeizure, TimeSpan.FromSeconds(11 + bed), TimeSpan.FromSeconds(20)) { Microvolts = 3000 }],
    };

    private static Detections DetectOnCpu(string path, SimulationPlan plan)
    {
        using var model = DetectionModel.Load(path, InferenceProvider.Cpu);
        using var source = new SimulatedEeg(plan);
        var found = new Detections();
        new Pipeline(model, source.Layout, found).Run(source, cancellation: Cancel);
        return found;
    }

    private void UseSoftwareGpu()
    {
        SoftwareGpu.Require();
        SoftwareGpu.Variables.ToList().ForEach(pair => Ward.Variable[pair.Key] = pair.Value);
    }

    private Task ServeOnGpuAsync(string model)
    {
        UseSoftwareGpu();
        (Ward.Variable["StreamDetect__Provider"], Ward.Setting["Models__0"]) = ("webgpu", model);
        return Ward.ServeAsync();
    }

    private string Write(Onnx.ModelProto model)
    {
        var path = Ward.Folder.PathOf("own.onnx");
        ModelFile.Write(model, ModelFile.ReadCard(ShippedModels.Paths[0]) with { Seizure = new() { Threshold = 0.8 } }, path);
        return path;
    }

    private async Task AssertAsOnCpuAsync(string bed, Detections expected)
    {
        var series = $"streamdetect_windows_total{{bed=\"{bed}\",model=\"seizure\"}} {expected.Windows}\n";
        var first = expected.All[0];
        await TestWard.UntilAsync(async () => (await MetricsAsync()).Contains(series, StringComparison.Ordinal));
        Alarm? alarm = null;
        await TestWard.UntilAsync(async () => (alarm = (await ActiveAsync()).Find(one => one.Bed == bed && one.Kind == AlarmKind.Seizure)) is not null);
        Close.Equal([first.Start.TotalSeconds, first.DecidedAt.TotalSeconds, first.Score], [alarm!.Seizure.OnsetSeconds, alarm.Seizure.RaisedSeconds, alarm.Seizure.Score], 1e-3);
    }

    private async Task AssertProviderAsync(string provider)
    {
        var model = Assert.Single((await Models.ListModelsAsync(new(), cancellationToken: Cancel)).Models);
        Assert.Equal(provider, model.Provider);
        Assert.Equal(1, await MetricAsync($"model_info{{model=\"seizure\",sha256=\"{model.Sha256}\",provider=\"{provider}\"}}"));
    }

    private Task<Outcome> DetectAsync(params string[] more)
    {
        using var eeg = new SimulatedEeg(Loud(0));
        EdfWriter.Write(Ward.Folder.PathOf("simulated.edf"), eeg);
        return Ward.Start(["detect", Ward.Folder.PathOf("simulated.edf"), "--provider", "webgpu", "--output", Ward.Folder.PathOf("seizures.tsv"), .. more]).WaitForExitAsync();
    }
}
