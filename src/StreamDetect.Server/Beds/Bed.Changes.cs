using System.Globalization;
using StreamDetect.Alarms;
using StreamDetect.Server.Display;
using StreamDetect.Signal;

namespace StreamDetect.Server.Beds;

// What can be done to a bed. Each change is journalled with the bed's whole state, and a refusal is a StreamDetectException.
internal sealed partial class Bed
{
    private const int MostLeftRunning = 16;

    private readonly Since standbyStart;
    private TimeSpan standbyLength;
    private Task journalled = Task.CompletedTask;

    private bool IsStandbyOver => record.Standby?.EndsAt is not null && standbyStart.Exceeds(standbyLength);

    private string OwnModelFate => record.OwnModels is null ? "" : " Its own seizure model goes with it.";

    public static WardAction Action(WardServices ward, string bed, ActionKind kind, string user, string detail) =>
        new(ward.Clock.GetUtcNow(), kind, bed, user, detail) { Subject = $"bed:{bed}" };

    public Task AdmitAsync(string label, string user) => EndStayAsync(() =>
    {
        EndAdmission(user);
        if (record.Admission is { } before)
        {
            // It sets no subject, so a crash before the next entry leaves the bed monitored and not vacant.
            _ = ward.Desk.RecordAsync(Action(ward, Name, ActionKind.Discharged, user, $"Admission {before.Id} makes way for the next.{OwnModelFate}") with { Subject = null });
        }

        Admit(label, user);
    });

    public Task DischargeAsync(string user) => EndStayAsync(() =>
    {
        var running = new[] { Session?.Stream }.Concat(offered ?? []).Select(stream => stream?.Uid).OfType<string>().Distinct().Take(MostLeftRunning).ToList();
        EndAdmission(user);
        var detail = record.Admission is { } ended ? $"Admission {ended.Id} is over.{OwnModelFate}" : "The bed is still vacant.";
        Apply(ActionKind.Discharged, user, detail, new BedRecord(record.Selector) { LeftRunning = running });
    });

    public Task StartStandbyAsync(TimeSpan? length, string user) => ChangeAsync(DrainAsync, () =>
    {
        RequirePatient(record);
        Pin();
        ward.Desk.Retire(Name, user);
        var now = ward.Clock.GetUtcNow();
        var detail = length is { } timed ? string.Create(CultureInfo.InvariantCulture, $"For {timed.TotalMinutes:0.##} min.") : "Until it is ended.";
        TimeStandby(length ?? TimeSpan.Zero);
        Apply(ActionKind.StandbyStarted, user, detail, record with { Standby = new(user, now, now + length) });
    });

    public Task EndStandbyAsync(string user) => ChangeAsync(before: null, () =>
    {
        RequirePatient(record);
        if (record.Standby is not null)
        {
            EndStandby(user, "Monitoring resumes.");
        }
    });

    /// <summary>Null goes back to the configured one.</summary>
    public Task SetSensitivityAsync(string? sensitivity, string user) => ChangeAsync(before: null, () =>
    {
        RequirePatient(record);
        var chosen = ward.Models.Choose(Name, sensitivity);
        Apply(ActionKind.SensitivitySet, user, chosen is null ? "As configured." : $"To {chosen}.", record with { Sensitivity = chosen });
    });

    public Task RemoveAsync(string user) => ChangeAsync(before: null, () =>
    {
        if (record.Admission is not null || HasStreamInReach)
        {
            throw new StreamDetectException(
                record.Admission is not null ? "The bed is not vacant. Discharge it first." : "The bed's stream is still in reach, and would bring it back at once.");
        }

        EndAdmission(user);
        Close();
        journalled = ward.Desk.RecordAsync(Action(ward, Name, ActionKind.BedRemoved, user, "The bed is forgotten."));
    });

    private async Task ChangeAsync(Func<ValueTask>? before, Action change)
    {
        var isOpen = await InTurnAsync(async () =>
        {
            await (before?.Invoke() ?? ValueTask.CompletedTask);
            using var held = gate.EnterScope();
            change();
        });
        await (isOpen ? journalled : throw new StreamDetectException("The bed has been removed, or the daemon is stopping."));
    }

    // The files go once the journal no longer names them.
    private async Task EndStayAsync(Action change)
    {
        var ended = record;
        await ChangeAsync(DrainAsync, () =>
        {
            ended = record;
            change();
        });
        TidyModelsOf(ended);
    }

    private void Restore(BedRecord stored)
    {
        if (stored.Admission is { } admission)
        {
            ward.Desk.Admit(Name, admission.Id);
        }

        if (stored.Standby is { EndsAt: { } end } standby)
        {
            // A wall clock that was set back must not make it longer than was asked.
            TimeStandby(end - new[] { ward.Clock.GetUtcNow(), standby.Time }.Max());
        }

        Become(stored.Selector == record.Selector ? stored : stored with { Selector = record.Selector, Pin = null });
        RestoreOwnModel();
        try
        {
            ward.Models.Choose(Name, record.Sensitivity);
        }
        catch (StreamDetectException fault)
        {
            Apply(ActionKind.SensitivitySet, WardAction.Daemon, $"As configured, because {fault.Message}.", record with { Sensitivity = null });
        }
    }

    private void Admit(string label, string user)
    {
        var admission = new Admission(Guid.NewGuid().ToString("N"), label, user, ward.Clock.GetUtcNow());
        ward.Desk.Admit(Name, admission.Id);
        Apply(ActionKind.Admitted, user, $"Admission {admission.Id} begins.", new BedRecord(record.Selector) { Admission = admission });
    }

    private void EndAdmission(string user)
    {
        monitoring = null;
        ward.Desk.Discharge(Name, user);
        ward.Models.Choose(Name, null);
        ward.Models.Assign(Name, null);
        ownModelFault = null;
    }

    private void EndStandby(string user, string detail) => Apply(ActionKind.StandbyEnded, user, detail, record with { Standby = null });

    private void TimeStandby(TimeSpan length)
    {
        standbyLength = length;
        standbyStart.Start();
    }

    private void Pin()
    {
        if (record.Pin is null && monitoring?.Sender is { } sender)
        {
            Apply(ActionKind.StreamPinned, WardAction.Daemon, $"To {sender}.", record with { Pin = sender });
        }
    }

    private static void RequirePatient(BedRecord stay) => _ = stay.Admission ?? throw new StreamDetectException("The bed is vacant. Admit a patient first.");

    private void Apply(ActionKind kind, string user, string detail, BedRecord next)
    {
        using var held = gate.EnterScope();
        journalled = ward.Desk.RecordAsync(Action(ward, Name, kind, user, detail) with { BedRecord = next });
        Become(next);
    }

    private void Become(BedRecord next)
    {
        if (next.Admission?.Id != trends?.AdmissionId)
        {
            trends = next.Admission is { } admission ? new AdmissionTrends(admission.Id, ward.Clock) : null;
        }

        (record, monitoring) = (next, next.IsMonitored ? monitoring ?? new Monitoring(Name, settings.Channels!, trends!, ward) : null);
        WakeUp();
    }
}
