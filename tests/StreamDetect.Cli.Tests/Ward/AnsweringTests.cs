using Grpc.Core;
using StreamDetect.V1;

namespace StreamDetect.Cli.Tests.Ward;

public sealed class AnsweringTests : WardTest
{
    [Fact]
    public async Task An_unanswered_seizure_escalates_and_is_then_paused_acknowledged_and_reviewed_by_name_and_leaves_with_its_patient()
    {
        Ward.Setting["Alarms__EscalateAfterSeconds"] = "1";
        await Ward.ServeAsync();
        var watch = await Ward.WatchAsync();
        await Ward.PlayAsync("bed-1", TestWard.Seizures(60, 20));

        var escalated = await TestWard.NextAsync(watch, AlarmKind.Seizure, AlarmChange.Escalated);
        var id = escalated.Alarm.Id;
        Assert.Equal((AlarmPriority.High, true, "streamdetect"), (escalated.Alarm.Priority, escalated.Alarm.Sounding, escalated.User));

        Assert.Contains(id, await RunAsync("pause", "bed-1", "--seconds", "1"), StringComparison.Ordinal);
        var paused = await TestWard.NextAsync(watch, AlarmKind.Seizure, AlarmChange.AudioPaused);
        Assert.Equal((false, Environment.UserName, 1), (paused.Alarm.Sounding, paused.User, (paused.Alarm.AudioPause.EndTime - paused.Time).Seconds));
        Assert.True((await TestWard.NextAsync(watch, AlarmKind.Seizure, AlarmChange.AudioResumed)).Alarm.Sounding);

        Assert.False((await Ward.Alarms.AcknowledgeAlarmAsync(new() { AlarmId = id, User = "nurse" }, cancellationToken: Cancel)).Alarm.Sounding);
        Assert.Contains("false alarm", await RunAsync("review", id, "false", "--comment", "Chewing\u001b[2J"), StringComparison.Ordinal);
        var listed = (await Ward.Alarms.ListAlarmsAsync(new(), cancellationToken: Cancel)).Alarms.Single(alarm => alarm.Id == id);
        Assert.Equal((Verdict.FalseAlarm, Environment.UserName, "nurse"), (listed.Review.Verdict, listed.Review.User, listed.Acknowledgement.User));

        var words = Ward.Start("watch", "--from", "0", "--server", Ward.Server.ToString());
        await words.WaitForLineAsync(line => line.EndsWith($@"seizure alarm reviewed: false alarm, says {Environment.UserName}: Chewing\u001b[2J", StringComparison.Ordinal));
        Assert.Contains($"seizure alarm audio paused: by {Environment.UserName} until", words.Output, StringComparison.Ordinal);

        await TestWard.UntilAsync(() => Task.FromResult(TestWard.Events(watch).Exists(entry => entry.Alarm.Kind == AlarmKind.StreamLost)));
        var lost = TestWard.Events(watch).First(entry => entry.Alarm.Kind == AlarmKind.StreamLost).Alarm.Id;
        await AssertRefusedAsync(StatusCode.FailedPrecondition, Ward.Alarms.ReviewAlarmAsync(new() { AlarmId = lost, Verdict = Verdict.TrueAlarm }, cancellationToken: Cancel));
        await AssertRefusedAsync(StatusCode.InvalidArgument, Ward.Alarms.ReviewAlarmAsync(new() { AlarmId = id }, cancellationToken: Cancel));
        await AssertRefusedAsync(StatusCode.InvalidArgument, Ward.Alarms.PauseAudioAsync(new() { Seconds = 121 }, cancellationToken: Cancel));
        await AssertRefusedAsync(StatusCode.NotFound, Ward.Alarms.PauseAudioAsync(new() { Bed = "bed-2" }, cancellationToken: Cancel));

        await new BedService.BedServiceClient(Ward.Channel).DischargePatientAsync(new() { Bed = "bed-1", User = "doctor" }, cancellationToken: Cancel);
        Assert.Equal("doctor", (await TestWard.NextAsync(watch, AlarmKind.Seizure, AlarmChange.Ended)).User);
        await words.WaitForLineAsync(line => line.Contains("bed-1  discharged by doctor", StringComparison.Ordinal));
        Assert.Empty(await ListAsync(new()));
        Assert.Empty(await ListAsync(new() { AdmissionId = "another" }));
        Assert.Contains(id, await ListAsync(new() { AdmissionId = listed.AdmissionId }));
        Assert.Contains(id, await ListAsync(new() { AllAdmissions = true }));

        var cleared = GetAlarmResponse.Parser.ParseJson(await Ward.Http.GetStringAsync(new Uri($"/v1/alarms/{id}", UriKind.Relative), Cancel)).Alarm;
        Assert.Equal((id, false, Verdict.FalseAlarm), (cleared.Id, cleared.Active, cleared.Review.Verdict));
        await AssertRefusedAsync(StatusCode.NotFound, Ward.Alarms.GetAlarmAsync(new() { AlarmId = "another" }, cancellationToken: Cancel));
        await AssertRefusedAsync(StatusCode.NotFound, Ward.Alarms.GetAlarmAsync(new(), cancellationToken: Cancel));
    }

    private static async Task AssertRefusedAsync<T>(StatusCode code, AsyncUnaryCall<T> call) =>
        Assert.Equal(code, (await Assert.ThrowsAsync<RpcException>(() => call.ResponseAsync)).StatusCode);

    private async Task<IEnumerable<string>> ListAsync(ListAlarmsRequest request) =>
        (await Ward.Alarms.ListAlarmsAsync(request, cancellationToken: Cancel)).Alarms.Select(alarm => alarm.Id);

    private async Task<string> RunAsync(params string[] arguments)
    {
        var outcome = await Ward.Start([.. arguments, "--server", Ward.Server.ToString()]).WaitForExitAsync();
        Assert.Equal((0, ""), (outcome.ExitCode, outcome.Error));
        return outcome.Output;
    }
}
