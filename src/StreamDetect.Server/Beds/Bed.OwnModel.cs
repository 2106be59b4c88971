using StreamDetect.Alarms;
using StreamDetect.Server.Hosting;
using StreamDetect.Server.Models;
using StreamDetect.Signal;

namespace StreamDetect.Server.Beds;

// The seizure model that one admission has to itself. Models load outside the bed's turn, so a discharge never waits for one.
internal sealed partial class Bed
{
    private readonly SemaphoreSlim modelTurn = new(1);
    private volatile string? ownModelFault;

    /// <summary>Why the ward's model runs in the place of the one that was assigned.</summary>
    public string? OwnModelFault => ownModelFault;

    /// <param name="meantFor">An admission, or null for whichever the bed has.</param>
    public async Task AssignModelAsync(ReadOnlyMemory<byte> file, string? meantFor, string user)
    {
        try
        {
            await ChangeModelAsync(
                stay =>
                {
                    RequireAdmission(meantFor, "it is meant for");
                    return ward.Models.Patients.Keep(stay.Admission!.Id, file, RequireFit);
                },
                model =>
                {
                    // The sensitivity may have been chosen while the model loaded.
                    model!.Model.Card.Seizure!.ThresholdFor(record.Sensitivity);
                    var (sha256, earlier) = (model.Model.Sha256, record.OwnModels ?? []);
                    var steps = earlier is [.., var latest] && latest.Sha256 == sha256 ? earlier.SkipLast(1) : earlier;
                    TakeModel(ActionKind.ModelAssigned, user, model, [.. steps, new(sha256, user, ward.Clock.GetUtcNow())]);
                    ownModelFault = null;
                });
        }
        catch (StreamDetectException fault)
        {
            await RecordRefusal(user, ModelWords.Refused(fault));
            throw new StreamDetectException(ModelWords.Refused(fault), fault);
        }
    }

    public Task RollBackModelAsync(string user)
    {
        string? fault = null;
        return ChangeModelAsync(
            stay => stay.OwnModels switch
            {
                [.., var before, _] => LoadOwnModel(stay.Admission!.Id, before.Sha256, out fault),
                [_] => null,
                _ => throw new StreamDetectException("The bed has no model of its own."),
            },
            model =>
            {
                TakeModel(ActionKind.ModelRolledBack, user, model, [.. record.OwnModels!.SkipLast(1)]);
                NoteOwnModelFault(fault);
            });
    }

    /// <summary>For a bed that came to this node before its model's file did.</summary>
    public async Task TakeUpFetchedModelAsync()
    {
        if (ownModelFault is null || !await modelTurn.WaitAsync(TimeSpan.Zero))
        {
            return;
        }

        try
        {
            await InTurnAsync(async () =>
            {
                if (ownModelFault is not null && record is { Admission.Id: var admissionId, OwnModels: [.., var latest] }
                    && ward.Models.Patients.IsLoaded(admissionId, latest.Sha256) && LoadOwnModel(admissionId, latest.Sha256, out _) is { } model)
                {
                    TakeModel(ActionKind.ModelAssigned, WardAction.Daemon, model, [.. record.OwnModels]);
                    ownModelFault = null;
                    model.Release();
                    await ReopenIfNeededAsync();
                }
            });
        }
        finally
        {
            modelTurn.Release();
        }
    }

    private async Task ChangeModelAsync(Func<BedRecord, SharedModel?> load, Action<SharedModel?> change)
    {
        await modelTurn.WaitAsync();
        var stay = record;
        SharedModel? model = null;
        try
        {
            RequirePatient(stay);
            model = await Task.Factory.StartNew(() => load(stay), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
            await ChangeAsync(before: null, () =>
            {
                RequireAdmission(stay.Admission!.Id, "it was asked for");
                change(model);
            });
            await InTurnAsync(ReopenIfNeededAsync);
        }
        finally
        {
            model?.Release();
            TidyModelsOf(stay);
            modelTurn.Release();
        }
    }

    // Without this the model that is on its way out would speak for ever, since its successor could never score.
    private async Task ReopenIfNeededAsync()
    {
        if (Session?.MustReopenFor(ward.Models.Of(Name).Seizure.Model.Card) == true)
        {
            await DrainAsync();
            using var held = gate.EnterScope();
            monitoring = null;
            Become(record);
        }
    }

    private void TakeModel(ActionKind kind, string user, SharedModel? model, List<ModelAssignment> steps)
    {
        var sensitivity = ward.Models.Assign(Name, model);

        // A card's name may tell who the patient is, and the detail is logged.
        var runs = model is null ? "The bed runs the ward's seizure model." : $"The bed runs its own seizure model, {model.Model.Sha256}.";
        var lapsed = record.Sensitivity is not null && sensitivity is null ? $" It has no sensitivity {record.Sensitivity}, so the configured one applies." : "";
        Apply(kind, user, runs + lapsed, record with { OwnModels = steps.Count > 0 ? steps : null, Sensitivity = sensitivity });
        foreach (var warning in model?.Model.Warnings ?? [])
        {
            ward.Log.BedWarning(Name, warning);
        }
    }

    private void RestoreOwnModel()
    {
        if (record is { Admission.Id: var admissionId, OwnModels: [.., var latest] })
        {
            var model = LoadOwnModel(admissionId, latest.Sha256, out var fault);
            ward.Models.Assign(Name, model);
            model?.Release();
            NoteOwnModelFault(fault);
        }

        TidyModelsOf(record);
    }

    private SharedModel? LoadOwnModel(string admissionId, string sha256, out string? fault)
    {
        try
        {
            fault = null;
            return ward.Models.Patients.Load(admissionId, sha256, model => ward.Models.RequireConfiguredSensitivity(Name, model.Model.Card));
        }
        catch (StreamDetectException cause)
        {
            fault = $"Bed {Name}'s own model is refused, so the ward's runs there until it is assigned again or rolled back: {ModelWords.OneSentence(cause.Message)}";
            return null;
        }
    }

    private void NoteOwnModelFault(string? fault)
    {
        ownModelFault = fault;
        if (fault is not null)
        {
            _ = RecordRefusal(WardAction.Daemon, fault);
        }
    }

    private Task RecordRefusal(string user, string why) => ward.Desk.RecordAsync(Action(ward, Name, ActionKind.ModelRefused, user, why) with { Subject = null });

    private void RequireFit(SharedModel model)
    {
        var card = model.Model.Card;
        RequireAdmission(card.AdmissionId, "it was trained for");
        ward.Models.RequireConfiguredSensitivity(Name, card);
        if (Session?.WhyUnfitFor(card) is { } why)
        {
            throw new StreamDetectException($"on this bed's stream, {why}");
        }
    }

    private void RequireAdmission(string? id, string claim)
    {
        var present = record.Admission?.Id;
        if (id is not null && id != present)
        {
            throw new StreamDetectException($"{claim} admission {id}, and the bed {(present is null ? "is vacant" : $"has admission {present}")}");
        }
    }

    /// <summary>Deletes the files of a stay that the bed's record does not name: all of them, once the stay is over.</summary>
    private void TidyModelsOf(BedRecord stay)
    {
        var now = record;
        var kept = now.Admission?.Id == stay.Admission?.Id ? now.OwnModels ?? [] : [];
        if (stay.Admission is { } admission && ward.Models.Patients.Tidy(admission.Id, kept.Select(step => step.Sha256)) is { } fault)
        {
            ward.Log.BedWarning(Name, fault);
        }
    }
}
