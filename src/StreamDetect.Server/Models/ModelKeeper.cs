using System.Collections.Concurrent;
using StreamDetect.Alarms;
using StreamDetect.Detection;
using StreamDetect.Server.Beds;
using StreamDetect.Server.Hosting;
using StreamDetect.Server.Settings;
using StreamDetect.Signal;

namespace StreamDetect.Server.Models;

/// <summary>Swaps models in while the ward runs, one at a time: uploads, and configured files that change. A refusal is a StreamDetectException.</summary>
internal sealed class ModelKeeper(DaemonSettings settings, Ward ward, WardServices services)
{
    private const int PollsBetweenRetries = 30;
    private static readonly TimeSpan PollEvery = TimeSpan.FromSeconds(1);

    private readonly Lock oneAtATime = new();
    private readonly ModelShelf shelf = new(Path.Combine(settings.DataDirectory, "models"));
    private readonly ModelVetting vetting = new(ward, services.Models, settings.Provider);
    private readonly ConcurrentDictionary<(ModelTask Task, bool IsInstalled), string> faults = [];
    private Task journalled = Task.CompletedTask;

    private WardModels Models => services.Models;

    public static string OneSentence(string cause) => $"{cause.ReplaceLineEndings(" ").TrimEnd(' ', '.')}.";

    public static string Refused(StreamDetectException fault) => $"The model is refused, and nothing has changed: {OneSentence(fault.Message)}";

    /// <summary>Brings back the installed models. Where that fails the configured one runs, and an alarm says so.</summary>
    public void Restore()
    {
        var standing = services.Desk.Feed.Standing();
        foreach (var task in Enum.GetValues<ModelTask>())
        {
            if (standing.LastOrDefault(action => action.Subject == SubjectOf(task))?.ModelSha256 is { } sha256)
            {
                Attempt(task, isInstalled: true, () => vetting.Vet(shelf.PathOf(sha256), isInstalled: true, task, model =>
                    Models.Swap(task, model.Model.Sha256 == sha256 ? model : throw new StreamDetectException("it has changed since it was installed"))));
            }
        }
    }

    public async Task<SharedModel> InstallAsync(ReadOnlyMemory<byte> file, string user) => (await ChangeAsync(user, () =>
    {
        var model = shelf.Keep(file, path => vetting.Vet(path, isInstalled: true, task: null, Swap));
        return (model.Model.Card.Task, model);
    }))!;

    /// <summary>Null when no model of the task is configured.</summary>
    public Task<SharedModel?> ResetAsync(ModelTask task, string user) => ChangeAsync(user, () =>
    {
        if (Models.Files.TryGetValue(task, out var file))
        {
            return (task, vetting.Vet(file.Path, isInstalled: false, task, Swap));
        }

        Models.Swap(task, null);
        return (task, null);
    });

    public async Task WatchFilesAsync(CancellationToken stop)
    {
        using var timer = new PeriodicTimer(PollEvery, services.Clock);
        using var stopping = stop.Register(timer.Dispose);
        for (var poll = 1L; await timer.WaitForNextTickAsync(CancellationToken.None); poll++)
        {
            foreach (var (task, file) in Models.Files)
            {
                // What stood in a file's way may have gone: a permission, a sensitivity, a bed.
                if (file.Poll() || (file.IsAtRest && poll % PollsBetweenRetries == 0 && faults.ContainsKey((task, false))))
                {
                    await Aside(() => Attempt(task, isInstalled: false, () => vetting.Vet(file.Path, isInstalled: false, task, TakeChangedFile)));
                }
            }

            Report(AlarmKind.ModelRefused, faults.Values.Concat(ward.Beds.Select(bed => bed.OwnModelFault)));
            Report(AlarmKind.GpuFailed, Models.All.Union(ward.Beds.Select(bed => Models.Of(bed.Name).Seizure)).Select(shared => shared.Model.GpuFault));
        }
    }

    private static string SubjectOf(ModelTask task) => $"model:{task.Word()}";

    private static string Describe(ModelTask task, SharedModel? shared) => shared is { Model: var model }
        ? $"The {task.Word()} model is now {model.Card.Name} ({model.Sha256}), as {(shared.IsInstalled ? "uploaded" : "configured")}."
        : $"No {task.Word()} model runs now.";

    private void Report(AlarmKind kind, IEnumerable<string?> causes) =>
        services.Desk.Report("", kind, string.Join(" ", causes.OfType<string>().Order(StringComparer.Ordinal)) is { Length: > 0 } all ? all : null);

    // Loading takes a while, so it gets a thread that no bed is waiting for.
    private Task Aside(Action work) => Task.Factory.StartNew(
        () =>
        {
            using var held = oneAtATime.EnterScope();
            work();
        },
        CancellationToken.None,
        TaskCreationOptions.LongRunning,
        TaskScheduler.Default);

    private async Task<SharedModel?> ChangeAsync(string user, Func<(ModelTask Task, SharedModel? Model)> change)
    {
        SharedModel? model = null;
        try
        {
            await Aside(() =>
            {
                (var task, model) = change();
                faults.TryRemove((task, true), out _);
                Record(ActionKind.ModelInstalled, user, Describe(task, model), SubjectOf(task), model is { IsInstalled: true } ? model.Model.Sha256 : null);
            });
            return model;
        }
        catch (StreamDetectException fault)
        {
            var why = Refused(fault);
            Record(ActionKind.ModelRefused, user, why);
            throw new StreamDetectException(why, fault);
        }
        finally
        {
            await journalled;
        }
    }

    // For what nobody asked for, and so nobody hears refused: the fault stands as an alarm.
    private void Attempt(ModelTask task, bool isInstalled, Action work)
    {
        try
        {
            work();
            faults.TryRemove((task, isInstalled), out _);
        }
        catch (StreamDetectException fault)
        {
            var why = isInstalled
                ? $"The installed {task.Word()} model is refused, so the settings apply until it is installed again or reset: {OneSentence(fault.Message)}"
                : $"The changed {task.Word()} model is refused, and the old one keeps running: {OneSentence(fault.Message)}";
            if (faults.GetValueOrDefault((task, isInstalled)) != why)
            {
                Record(ActionKind.ModelRefused, WardAction.Daemon, faults[(task, isInstalled)] = why);
            }
        }
    }

    private void TakeChangedFile(SharedModel model)
    {
        var task = model.Model.Card.Task;
        if (Models.Running(task) is { IsInstalled: false } old && (old.Model.Sha256 != model.Model.Sha256 || old.Model.GpuFault is not null))
        {
            Swap(model);
            Record(ActionKind.ModelInstalled, WardAction.Daemon, Describe(task, model));
        }
    }

    private void Swap(SharedModel model)
    {
        Models.Swap(model.Model.Card.Task, model);
        services.Log.ModelLoaded(model.Model);
    }

    private void Record(ActionKind kind, string user, string detail, string? subject = null, string? sha256 = null) =>
        journalled = services.Desk.RecordAsync(new(services.Clock.GetUtcNow(), kind, "", user, detail) { Subject = subject, ModelSha256 = sha256 });
}
