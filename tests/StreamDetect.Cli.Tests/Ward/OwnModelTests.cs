using System.Net.Http.Json;
using Google.Protobuf;
using Grpc.Core;
using StreamDetect.Detection;
using StreamDetect.Recordings;
using StreamDetect.V1;

namespace StreamDetect.Cli.Tests.Ward;

public sealed class OwnModelTests : BedScene
{
    private const string Name = "bed-1";

    private string Shelf => Ward.Folder.PathOf("data/patient-models");

    private IEnumerable<string> Stored => Directory.GetFiles(Shelf, "*", SearchOption.AllDirectories).Select(path => Path.GetFileNameWithoutExtension(path)).Order();

    [Fact]
    public async Task A_beds_own_model_is_vetted_outlasts_swaps_and_restarts_and_leaves_with_its_patient()
    {
        (Ward.Setting["Models__0"], Ward.Setting["Beds__0__Name"], Ward.Setting["Beds__0__Sensitivity"]) = (ShippedModels.Paths[0], Name, "low");
        await Ward.ServeAsync();
        Play(Name);
        var admission = (await InStateAsync(Name, BedState.Analysing)).Admission.Id;
        var first = WriteModel("first", card => card with { AdmissionId = admission });
        var second = WriteModel("second", card => card with { Seizure = card.Seizure! with { Sensitivities = new Dictionary<string, double> { ["low"] = 0.99, ["deaf"] = 1 } } });

        (string Path, string MeantFor, string Mention)[] bad =
        [
            (Ward.Folder.Write("text.onnx", "not a model"), "", "the file: it is not an ONNX model"),
            (ShippedModels.Paths[1], "", "it is a spike model"),
            (WriteModel("frail", failsAboveMicrovolts: 70), "", "fails on simulated EEG"),
            (WriteModel("plain", card => card with { Seizure = new() { Threshold = 0.9 } }), "", "no sensitivity 'low'"),
            (WriteModel("exotic", card => card with { Input = card.Input with { Montage = "FT9-FT10,TP9-TP10" } }), "", "on this bed's stream"),
            (WriteModel("stranger", card => card with { AdmissionId = "earlier" }), "", "trained for admission earlier"),
            (second, "earlier", "meant for admission earlier"),
        ];
        foreach (var (path, meantFor, mention) in bad)
        {
            await AssertRefusedAsync(AssignAsync(path, meantFor), StatusCode.FailedPrecondition, mention);
        }

        await AssertRefusedAsync(RollBackAsync(), StatusCode.FailedPrecondition, "no model of its own");
        await AssertRefusedAsync(Models.InstallModelAsync(new() { File = Bytes(first) }, cancellationToken: Cancel), StatusCode.FailedPrecondition, "Assign it");
        Assert.Empty(Stored);

        await AssignAsync(first, admission);
        await RunningAsync(first);
        using var byJson = await Ward.Http.PostAsJsonAsync("v1/models:assign", new { bed = Name, file = Bytes(second).ToBase64(), user = "admin" }, Cancel);
        byJson.EnsureSuccessStatusCode();
        await Beds.SetSensitivityAsync(new() { Bed = Name, Sensitivity = "deaf" }, cancellationToken: Cancel);
        var wards = WriteModel("wards");
        await Models.InstallModelAsync(new() { File = Bytes(wards) }, cancellationToken: Cancel);
        await Ward.AnalysedAsync(Name, (await RunningAsync(second)).AnalysedSeconds + 12);
        Assert.Equal(Bytes(second), (await Models.DownloadModelAsync(new() { Bed = Name }, cancellationToken: Cancel)).File);

        // In standby the counts are final. The 10 s windows come every second, and each of the two swaps may put off the next by up to one.
        await Beds.StartStandbyAsync(new() { Bed = Name }, cancellationToken: Cancel);
        var seconds = await MetricAsync($"samples_total{{bed=\"{Name}\"}}") / 256;
        Assert.InRange(await MetricAsync($"windows_total{{bed=\"{Name}\",model=\"seizure\"}}"), seconds - 10 - 2, seconds - 8);

        await RestartAsync();
        await Beds.EndStandbyAsync(new() { Bed = Name }, cancellationToken: Cancel);
        var resumed = await RunningAsync(second);
        Assert.Equal(("second", "admin", "deaf"), (resumed.OwnModel.Name, resumed.OwnModel.User, resumed.Sensitivity));

        var rolledBack = (await RollBackAsync()).Bed;
        Assert.Equal(("first", "low"), (rolledBack.OwnModel.Name, rolledBack.Sensitivity));
        Assert.Equal([Hash(first)], Stored);

        File.Move(Path.Combine(Shelf, admission, $"{Hash(first)}.onnx"), Path.Combine(Directory.CreateDirectory(Path.Combine(Shelf, "earlier")).FullName, "left.onnx"));
        await RestartAsync();
        var missing = await AlarmAsync(AlarmKind.ModelRefused, "Bed bed-1's own model");
        Assert.Null((await RunningAsync(wards)).OwnModel);
        Assert.Empty(Stored);
        await AssignAsync(first);
        await ClearedAsync(missing);

        Assert.Null((await Beds.AdmitPatientAsync(new() { Bed = Name }, cancellationToken: Cancel)).Bed.OwnModel);
        Assert.Empty(Directory.GetFileSystemEntries(Shelf));
        await RunningAsync(wards);
        Assert.Equal(
            [.. bad.Select(_ => ActionKind.ModelRefused), ActionKind.ModelAssigned, ActionKind.ModelAssigned, ActionKind.ModelRolledBack, ActionKind.ModelAssigned],
            (await ActionsAsync()).Where(action => action is { Bed: Name, User: "admin" }).Select(action => action.Kind));
    }

    [Fact]
    public async Task A_bed_that_the_wards_model_cannot_read_is_analysed_while_it_has_its_own()
    {
        using var eeg = new SimulatedEeg(new());
        var contacts = string.Join(",", eeg.Layout.Labels.Select((label, index) => $"{label}=LA{index + 1}"));
        (Ward.Setting["Models__0"], Ward.Setting["Beds__0__Name"], Ward.Setting["Beds__0__Channels"]) = (ShippedModels.Paths[0], Name, contacts);
        await Ward.ServeAsync();
        Play(Name);
        var unread = await AlarmAsync(AlarmKind.NotAnalysed, "cannot be monitored");

        var grid = WriteModel("grid", card => card with { Input = card.Input with { Montage = "stored: LA1, LA2, LA3" } });
        await AssignAsync(grid);
        Assert.Equal(["LA1", "LA2", "LA3"], (await RunningAsync(grid)).Channels);
        await ClearedAsync(unread);

        await RollBackAsync();
        await AlarmAsync(AlarmKind.NotAnalysed, "cannot be monitored");
    }

    private static ByteString Bytes(string path) => ByteString.CopyFrom(File.ReadAllBytes(path));

    private Task<Bed> RunningAsync(string path) => Ward.BedAsync(Name, bed => bed.State == BedState.Analysing && bed.ModelSha256 == Hash(path));

    private AsyncUnaryCall<AssignModelResponse> AssignAsync(string path, string meantFor = "") =>
        Models.AssignModelAsync(new() { Bed = Name, File = Bytes(path), AdmissionId = meantFor, User = "admin" }, cancellationToken: Cancel);

    private AsyncUnaryCall<RollBackModelResponse> RollBackAsync() => Models.RollBackModelAsync(new() { Bed = Name, User = "admin" }, cancellationToken: Cancel);
}
