using StreamDetect.Cli.Tests.Ward;
using StreamDetect.Detection;
using StreamDetect.Recordings;
using StreamDetect.Signal;
using StreamDetect.Training.Patients.Daemon;
using StreamDetect.V1;

namespace StreamDetect.Training.Tests.Patients;

public sealed class ClosedLoopTests : BedScene
{
    private const string Name = "Ann's bed & 1";

    [Fact]
    public async Task Reviews_become_a_model_that_raises_the_beds_next_alarm_and_leaves_with_the_patient()
    {
        Ward.Setting["Models__0"] = ShippedModels.Paths[0];
        await Ward.ServeAsync();

        // The ward's model takes a focal rhythm for a seizure, and this patient's reviewer does not.
        var plan = TestWard.Seizures(840, 80, 480);
        PlannedEvent[] rhythms = [.. ((int[])[280, 680]).Select(onset => new PlannedEvent(ActivityKind.FocalSeizure, TimeSpan.FromSeconds(onset), TimeSpan.FromSeconds(30)))];
        await Ward.Offer(Name, () => new SimulatedEeg(plan with { Events = [.. plan.Events, .. rhythms] }), speed: 400, sourceId: "amplifier").PlayAsync(cancellation: Cancel);
        var admission = (await Ward.AnalysedAsync(Name, 840)).Admission.Id;
        var alarms = await SeizuresAsync();
        Assert.Equal(4, alarms.Count);

        var folder = Ward.Folder.PathOf("clips");
        Assert.Contains("no reviewed seizure alarm", await WhyNotAsync(Ward.Server, Name, folder), StringComparison.Ordinal);
        Assert.Contains("There is no bed", await WhyNotAsync(Ward.Server, "other", folder), StringComparison.Ordinal);
        Assert.Contains("gRPC port", await WhyNotAsync(Ward.Http.BaseAddress!, Name, folder), StringComparison.Ordinal);
        foreach (var (index, alarm) in alarms.Index())
        {
            await Ward.Alarms.ReviewAlarmAsync(new() { AlarmId = alarm.Id, Verdict = index % 2 == 0 ? V1.Verdict.TrueAlarm : V1.Verdict.FalseAlarm }, cancellationToken: Cancel);
        }

        var download = await DaemonClips.DownloadAsync(Ward.Server, Name, folder, Cancel);
        Assert.Equal((admission, "standard", Hash(ShippedModels.Paths[0])), (download.AdmissionId, download.Sensitivity, Hash(download.Model)));
        Assert.Equal([1, 0, 1, 0], Dataset.Find(folder).Select(found => found.Events!.Seizures.Count()));
        Assert.InRange(Dataset.Find(folder)[2].Events!.Seizures.Single().OnsetSeconds, 60, 61);

        var (model, temporary) = (Ward.Folder.PathOf("own.onnx"), Directory.CreateDirectory(Ward.Folder.PathOf("temporary")).FullName);
        using var trainer = new ChildProcess(
            "streamdetect-train", ["patient", "--server", Ward.Server.ToString(), "--bed", Name, "--output", model], new Dictionary<string, string> { ["TMPDIR"] = temporary });
        var trained = await trainer.WaitForExitAsync();
        Assert.True(trained.ExitCode == 0 && trained.Output.Contains("Recommended", StringComparison.Ordinal), trained.Output + trained.Error);
        Assert.Empty(Directory.GetDirectories(temporary, "streamdetect*"));
        Assert.Equal(admission, ModelFile.ReadCard(model).AdmissionId);

        var printed = trained.Output.Split('\n').Single(line => line.StartsWith("streamdetect model assign ", StringComparison.Ordinal));
        using var shell = new ChildProcess("/bin/sh", ["-c", printed], new Dictionary<string, string> { ["PATH"] = AppContext.BaseDirectory });
        var assigned = await shell.WaitForExitAsync();
        Assert.True(assigned.ExitCode == 0, assigned.Error);
        Assert.Contains(" own ", await RunAsync("bed", "list"), StringComparison.Ordinal);

        await Beds.StartStandbyAsync(new() { Bed = Name }, cancellationToken: Cancel);
        await Beds.EndStandbyAsync(new() { Bed = Name }, cancellationToken: Cancel);
        await Ward.Offer(Name, () => new SimulatedEeg(TestWard.Seizures(120, 80)), speed: 400, sourceId: "amplifier").PlayAsync(cancellation: Cancel);
        await TestWard.UntilAsync(async () => (await SeizuresAsync()).Count > alarms.Count);
        var next = (await SeizuresAsync())[^1].Seizure;
        Assert.Equal(Hash(model), next.ModelSha256);
        Assert.InRange(next.RaisedSeconds, 80, 110);

        Assert.Contains("the ward's seizure model", await RunAsync("model", "rollback", Name), StringComparison.Ordinal);
        await RunAsync("model", "assign", Name, model);
        await Beds.DischargePatientAsync(new() { Bed = Name }, cancellationToken: Cancel);
        Assert.Empty(Directory.GetFileSystemEntries(Ward.Folder.PathOf("data/patient-models")));
        Assert.Contains("is vacant", await WhyNotAsync(Ward.Server, Name, folder), StringComparison.Ordinal);
    }

    [Fact]
    public void Doubtful_filled_and_shared_seconds_are_left_unlabelled()
    {
        var seizure = new ReviewedClip(IsTrue: true, StreamSeconds: 100, OnsetSeconds: 60, EndSeconds: 90, DurationSeconds: 120) { Filled = [(5, 7)] };
        var overlapping = seizure with { IsTrue = false, StreamSeconds = 210, Filled = [] };
        var ofNewStream = overlapping with { StreamSeconds = 20 };

        Assert.Equal([(5, 7, "unlabelled"), (40, 60, "unlabelled"), (60, 90, "sz"), (110, 120, "unlabelled")], Rows(seizure.Label(null, overlapping)));
        Assert.Equal([(0, 10, "unlabelled")], Rows(overlapping.Label(seizure, ofNewStream)));
        Assert.Empty(Rows(ofNewStream.Label(overlapping, null)));

        static IEnumerable<(double, double, string)> Rows(EventsFile labels) => labels.Events.Select(row => (row.OnsetSeconds, row.EndSeconds, row.Type));
    }

    private static async Task<string> WhyNotAsync(Uri server, string bed, string folder) =>
        (await Assert.ThrowsAsync<StreamDetectException>(() => DaemonClips.DownloadAsync(server, bed, folder, Cancel))).Message;

    private async Task<List<Alarm>> SeizuresAsync() =>
        [.. (await Ward.Alarms.ListAlarmsAsync(new() { Kinds = { AlarmKind.Seizure } }, cancellationToken: Cancel)).Alarms.Reverse()];
}
