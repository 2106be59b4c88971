using System.Net.Http.Json;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using StreamDetect.Server.Beds;
using StreamDetect.V1;

namespace StreamDetect.Cli.Tests.Ward;

public sealed class AdmissionTests : BedScene
{
    private const string Name = "bed-1";

    [Fact]
    public async Task An_admission_survives_a_restart_and_leaves_nothing_to_the_next()
    {
        Ward.Setting["Models__0"] = WriteModel("keen");
        await Ward.ServeAsync();
        Play(Name);
        var first = await InStateAsync(Name, BedState.Analysing);
        Assert.Equal(("streamdetect", "standard"), (first.Admission.User, first.Sensitivity));
        Assert.Equal(["low", "standard", "high", "anything"], first.SensitivityChoices);

        await AssertRefusedAsync(Beds.SetSensitivityAsync(new() { Bed = Name, Sensitivity = "loud" }, cancellationToken: Cancel), StatusCode.FailedPrecondition, "no sensitivity 'loud'");
        Assert.Contains("sensitivity anything", await RunAsync("bed", "sensitivity", Name, "ANYTHING"), StringComparison.Ordinal);
        var seizure = await AlarmAsync(AlarmKind.Seizure);
        Assert.Equal(first.Admission.Id, seizure.AdmissionId);
        await AssertEveryWindowScoredOnceAsync(Name);
        Assert.InRange(await MetricAsync("seizure_burden_ratio{bed=\"bed-1\",over=\"5m\"}"), 0.001, 1);

        await Beds.StartStandbyAsync(new() { Bed = Name, User = "nurse" }, cancellationToken: Cancel);
        await RestartAsync();
        var resting = await Ward.BedAsync(Name, bed => bed.StreamInReach);
        Assert.Equal((BedState.Standby, first.Admission, "anything", "nurse"), (resting.State, resting.Admission, resting.Sensitivity, resting.Standby.User));
        Assert.Equal((0, 0), (await MetricAsync("bed_expected{bed=\"bed-1\"}"), await MetricAsync("bed_analysing{bed=\"bed-1\"}")));
        Assert.DoesNotContain("streamdetect_samples_total{", await MetricsAsync(), StringComparison.Ordinal);
        Assert.Contains(await ActiveAsync(), alarm => alarm.Id == seizure.Id);
        Assert.All(await ActiveAsync(), alarm => Assert.True(alarm.Latching));

        await AssertRefusedAsync(Beds.StartStandbyAsync(new() { Bed = Name, Duration = new Duration() }, cancellationToken: Cancel), StatusCode.InvalidArgument, "24 hours");
        using var timed = await Ward.Http.PostAsJsonAsync("v1/beds:startStandby", new { bed = Name, user = "nurse", duration = "1s" }, Cancel);
        timed.EnsureSuccessStatusCode();
        await InStateAsync(Name, BedState.Analysing);

        var second = (await Beds.AdmitPatientAsync(new() { Bed = Name, User = "doctor", Label = "Secret" }, cancellationToken: Cancel)).Bed;
        Assert.NotEqual(first.Admission.Id, second.Admission.Id);
        var fresh = await InStateAsync(Name, BedState.Analysing);
        Assert.Equal(("Secret", "standard", 0), (fresh.Admission.Label, fresh.Sensitivity, fresh.Burden.LastHour));
        Assert.DoesNotContain(await ActiveAsync(), alarm => alarm.Latching);
        Assert.Matches(@"bed-1 .* Secret +standard +ward +0% +0%", await RunAsync("bed", "list"));
        Assert.DoesNotContain("Secret", Ward.Daemon.Error + await MetricsAsync(), StringComparison.Ordinal);
        Assert.Equal(
            [
                (ActionKind.Admitted, "streamdetect"), (ActionKind.SensitivitySet, Environment.UserName), (ActionKind.StandbyStarted, "nurse"),
                (ActionKind.StandbyStarted, "nurse"), (ActionKind.StandbyEnded, "streamdetect"), (ActionKind.Discharged, "doctor"), (ActionKind.Admitted, "doctor"),
            ],
            (await ActionsAsync()).Where(action => action.Kind != ActionKind.StreamPinned).Select(action => (action.Kind, action.User)));
    }

    [Fact]
    public async Task A_pin_outlasts_a_restart_and_a_vacant_bed_never_passes_for_monitored()
    {
        const string Odd = "a\"} 1\\b";
        Ward.Setting["Models__0"] = WriteModel("keen");
        await Ward.ServeAsync();
        var amplifier = Play(Odd, "first");
        await TestWard.UntilAsync(async () => (await ActionsAsync()).Exists(action => action.Kind == ActionKind.StreamPinned));
        Assert.Equal(1, await MetricAsync("""bed_expected{bed="a\"} 1\\b"}"""));
        await AssertRefusedAsync(Beds.RemoveBedAsync(new() { Bed = Odd }, cancellationToken: Cancel), StatusCode.FailedPrecondition, "not vacant");

        amplifier.Dispose();
        amplifier = Play(Odd, "second");
        await RestartAsync();
        await AlarmAsync(AlarmKind.StreamLost, "pinned");
        await Beds.AdmitPatientAsync(new() { Bed = Odd }, cancellationToken: Cancel);
        Assert.Equal("second", (await InStateAsync(Odd, BedState.Analysing)).Stream.SourceId);

        Assert.Contains("vacant, so its live stream is not monitored", await RunAsync("bed", "discharge", Odd), StringComparison.Ordinal);
        await AssertRefusedAsync(Beds.StartStandbyAsync(new() { Bed = Odd }, cancellationToken: Cancel), StatusCode.FailedPrecondition, "vacant");
        await AssertRefusedAsync(Beds.RemoveBedAsync(new() { Bed = Odd }, cancellationToken: Cancel), StatusCode.FailedPrecondition, "still in reach");
        var overlong = Play(new string('x', 101));
        var turnedAway = await AlarmAsync(AlarmKind.NotAnalysed, "over 100 characters");
        Assert.Equal([turnedAway.Id], (await ActiveAsync()).Select(alarm => alarm.Id));

        using (Play(Odd, "third"))
        {
            Assert.Equal(Odd, (await AlarmAsync(AlarmKind.NotAnalysed, "vacant bed")).Bed);
        }

        amplifier.Dispose();
        overlong.Dispose();
        await Ward.BedAsync(Odd, bed => !bed.StreamInReach);
        await Beds.RemoveBedAsync(new() { Bed = Odd }, cancellationToken: Cancel);
        Assert.DoesNotContain("bed=\"a", await MetricsAsync(), StringComparison.Ordinal);
        await AssertRefusedAsync(Beds.EndStandbyAsync(new() { Bed = Odd }, cancellationToken: Cancel), StatusCode.NotFound, "no such bed");
        await RestartAsync();
        Assert.Empty((await Beds.ListBedsAsync(new(), cancellationToken: Cancel)).Beds);
    }

    [Theory]
    [InlineData("bed", 999, null)]
    [InlineData("bed", 1000, "limit of 1000 beds")]
    [InlineData(" ", 0, "no name")]
    public void The_network_cannot_make_beds_without_limit(string name, int beds, string? mention)
    {
        var why = BedLimits.WhyNoBed(name, beds);

        Assert.True(mention is null ? why is null : why?.Contains(mention, StringComparison.Ordinal), why);
    }
}
