using Google.Protobuf;
using Grpc.Core;
using StreamDetect.Detection;
using StreamDetect.Recordings;
using StreamDetect.V1;
using ModelTask = StreamDetect.V1.ModelTask;

namespace StreamDetect.Cli.Tests.Ward;

public sealed class LiveModelTests : BedScene
{
    private const string Name = "bed-1";

    [Fact]
    public async Task An_upload_is_swapped_in_without_a_blind_window_and_a_bad_one_is_refused()
    {
        var configured = Ward.Setting["Models__0"] = WriteModel("configured");
        (Ward.Setting["Beds__0__Name"], Ward.Setting["Beds__0__Sensitivity"]) = (Name, "low");
        await Ward.ServeAsync();
        Play(Name);
        Assert.Equal("low", (await InStateAsync(Name, BedState.Analysing)).Sensitivity);

        (string Path, string Mention)[] bad =
        [
            (Ward.Folder.Write("text.onnx", "not a model"), "the file: it is not an ONNX model"),
            (WriteModel("frail", failsAboveMicrovolts: 70), "fails on simulated EEG"),
            (WriteModel("plain", card => card with { Seizure = new() { Threshold = 0.9 } }), "for bed bed-1, the seizure model has no sensitivity 'low'"),
            (WriteModel("exotic", card => card with { Input = card.Input with { Montage = "FT9-FT10,TP9-TP10" } }), "on bed bed-1, the model exotic cannot run"),
        ];
        foreach (var (path, mention) in bad)
        {
            await AssertRefusedAsync(InstallAsync(path), StatusCode.FailedPrecondition, mention);
        }

        var good = WriteModel("good");
        Assert.Contains(Hash(good), await RunAsync("model", "install", good), StringComparison.Ordinal);
        await InstallAsync(ShippedModels.Paths[1]);
        await Ward.BedAsync(Name, bed => bed.ModelSha256 == Hash(good) && bed.SpikeRate is not null);
        await AssertEveryWindowScoredOnceAsync(Name);
        Assert.DoesNotContain(Hash(configured), await MetricsAsync(), StringComparison.Ordinal);
        Assert.Equal(1, await MetricAsync($"model_info{{model=\"seizure\",sha256=\"{Hash(good)}\",provider=\"cpu\"}}"));
        Assert.Equal(bad.Length, (await ActionsAsync()).Count(action => action is { Kind: ActionKind.ModelRefused, User: "admin" }));
        Assert.Equal(2, Directory.GetFiles(Ward.Folder.PathOf("data/models")).Length);

        Assert.Null((await Models.ResetModelAsync(new() { Task = ModelTask.Spike }, cancellationToken: Cancel)).Model);
        await Ward.BedAsync(Name, bed => bed.SpikeRate is null);
        await TestWard.UntilAsync(() => Task.FromResult(Directory.GetFiles(Ward.Folder.PathOf("data/models")).Length == 1));
        await RestartAsync();
        Assert.Equal(("good", true), await RunningAsync());

        File.Delete(Ward.Folder.PathOf($"data/models/{Hash(good)}.onnx"));
        await RestartAsync();
        var missing = await AlarmAsync(AlarmKind.ModelRefused, "no such model file");
        Assert.Equal(("configured", false), await RunningAsync());
        await RunAsync("model", "reset", "seizure");
        await ClearedAsync(missing);
    }

    [Fact]
    public async Task A_bad_file_on_disk_and_a_model_that_fails_while_running_each_alarm_and_clear()
    {
        var file = Ward.Setting["Models__0"] = WriteModel("frail", failsAboveMicrovolts: 2000);
        await Ward.ServeAsync();
        var watch = await Ward.WatchAsync();
        Play(Name, sourceId: null, new PlannedEvent(ActivityKind.Blink, TimeSpan.FromSeconds(15)) { Microvolts = 50_000 });
        await File.WriteAllBytesAsync(file, (await File.ReadAllBytesAsync(file, Cancel))[..1000], Cancel);

        Assert.Contains("The model frail failed", (await TestWard.NextAsync(watch, AlarmKind.NotAnalysed)).Alarm.Message, StringComparison.Ordinal);
        await TestWard.NextAsync(watch, AlarmKind.NotAnalysed, AlarmChange.Ended);
        var refused = await AlarmAsync(AlarmKind.ModelRefused, "cut short");
        Assert.Equal(("frail", false), await RunningAsync());

        File.Move(WriteModel("mended"), file, overwrite: true);
        await Ward.BedAsync(Name, bed => bed.ModelSha256 == Hash(file));
        await ClearedAsync(refused);
        Assert.Equal(
            [ActionKind.ModelRefused, ActionKind.ModelInstalled], (await ActionsAsync()).Where(action => action.Bed.Length == 0).Select(action => action.Kind));
    }

    private AsyncUnaryCall<InstallModelResponse> InstallAsync(string path) =>
        Models.InstallModelAsync(new() { File = ByteString.CopyFrom(File.ReadAllBytes(path)), User = "admin" }, cancellationToken: Cancel);

    private async Task<(string Name, bool Installed)> RunningAsync()
    {
        var model = Assert.Single((await Models.ListModelsAsync(new(), cancellationToken: Cancel)).Models);
        return (model.Name, model.Installed);
    }
}
