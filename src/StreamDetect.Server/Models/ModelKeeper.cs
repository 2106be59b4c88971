using System.Collections.Concurrent;
using StreamDetect.Alarms;
using StreamDetect.Alarms.Journal.Postgres;
using StreamDetect.Detection;
using StreamDetect.Server.Beds;
using StreamDetect.Server.Cluster.Storage;
using StreamDetect.Server.Hosting;
using StreamDetect.Server.Settings;
using StreamDetect.Signal;
using static StreamDetect.Server.Models.ModelWords;

namespace StreamDetect.Server.Models;

/// <summary>Swaps models in while the ward runs, one at a time: uploads, and configured files that change. A refusal is a StreamDetectException.</summary>
/// <param name="shared">In a cluster.</param>
internal sealed class ModelKeeper(DaemonSettings settings, Ward ward, WardServices services, SharedFiles? shared = null)
{
    private const int PollsBetweenRetries = 30;
    private const int PollsBetweenPrunings = 3600;
    private static readonly TimeSpan PollEvery = TimeSpan.FromSeconds(1);

    private readonly Lock oneAtATime = new();
    private readonly ModelShelf shelf = ModelShelf.OfWard(settings);
    private readonly ModelVetting vetting = new(ward, services.Models, settings.Provider);
    private readonly ConcurrentDictionary<(ModelTask Task, bool IsInstalled), string> faults = [];
    private readonly Dictionary<ModelTask, (string? Sha256, bool IsHere, long At)> followed = [];
    private Task journalled = Task.CompletedTask;
    private volatile bool mayHaveSpares = true;

    private WardModels Models => services.Models;

    /// <summary>Brings back the installed models. Where that fails the configured one runs, and an alarm says so.</summary>
    public void Restore()
    {
        var standing = services.Desk.Feed.Standing();
        foreach (var task in Enum.GetValues<ModelTask>())
        {
            if (InstalledIn(standing, task) is { } sha256)
            {
                Attempt(task, isInstalled: true, () => LoadInstalled(task, sha256, model => Models.Swap(task, model)));
            }
        }
    }

    /// <summary>Takes over what was installed or reset on another node. Where that fails the old model runs on, and an alarm says so.</summary>
    /// <param name="wasSought">Whether this node has had the chance to fetch a model.</param>
    public Task FollowAsync(Func<string, bool> wasSought) => Aside(() =>
    {
        // Until then the feed may not have this node's own change.
        foreach (var task in journalled.IsCompleted ? Enum.GetValues<ModelTask>() : [])
        {
            var sha256 = InstalledIn(services.Desk.Feed.Standing(), task);
            if (sha256 == (Models.Running(task) is { IsInstalled: true } running ? running.Model.Sha256 : null))
            {
                faults.TryRemove((task, true), out _);
                followed.Remove(task);
            }
            else if ((sha256 is null || wasSought(sha256)) && IsWorthTrying(task, sha256))
            {
                Attempt(task, isInstalled: true, () => _ = sha256 is null ? LoadConfigured(task) : LoadInstalled(task, sha256, Swap));
                mayHaveSpares = true;
            }
        }
    });

    public async Task<SharedModel> InstallAsync(ReadOnlyMemory<byte> file, string user) => (await ChangeAsync(user, () =>
    {
        var model = shelf.Keep(file, path => vetting.Vet(path, isInstalled: true, task: null, vetted =>
        {
            shared?.Write(new NodeFolder(settings.FilesDirectory).ToShare(FileNames.Model(vetted.Model.Sha256)));
            Swap(vetted);
        }));
        return (model.Model.Card.Task, model);
    }))!;

    /// <summary>Null when no model of the task is configured.</summary>
    public Task<SharedModel?> ResetAsync(ModelTask task, string user) => ChangeAsync(user, () => (task, LoadConfigured(task)));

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

            if (mayHaveSpares || poll % PollsBetweenPrunings == 0)
            {
                await Aside(Prune);
            }

            Report(AlarmKind.ModelRefused, faults.Values.Concat(ward.Beds.Select(bed => bed.OwnModelFault)));
            Report(AlarmKind.GpuFailed, Models.All.Union(ward.Beds.Select(bed => Models.Of(bed.Name).Seizure)).Select(running => running.Model.GpuFault));
        }
    }

    private static string SubjectOf(ModelTask task) => $"model:{task.Word()}";

    private static string? InstalledIn(IReadOnlyList<WardAction> standing, ModelTask task) => standing.LastOrDefault(action => action.Subject == SubjectOf(task))?.ModelSha256;

    private SharedModel LoadInstalled(ModelTask task, string sha256, Action<SharedModel> swap) => vetting.Vet(shelf.PathOf(sha256), isInstalled: true, task, model =>
        swap(model.Model.Sha256 == sha256 ? model : throw new StreamDetectException("it has changed since it was installed")));

    private SharedModel? LoadConfigured(ModelTask task)
    {
        if (Models.Files.TryGetValue(task, out var file))
        {
            return vetting.Vet(file.Path, isInstalled: false, task, Swap);
        }

        Models.Swap(task, null);
        return null;
    }

    // A model that was refused is tried again when its file comes, and now and then, since a bed in its way may have gone.
    private bool IsWorthTrying(ModelTask task, string? sha256)
    {
        var isHere = sha256 is null || File.Exists(shelf.PathOf(sha256));
        if (followed.TryGetValue(task, out var last) && (last.Sha256, last.IsHere) == (sha256, isHere) && services.Clock.GetElapsedTime(last.At) < PollsBetweenRetries * PollEvery)
        {
            return false;
        }

        followed[task] = (sha256, isHere, services.Clock.GetTimestamp());
        return true;
    }

    private void Prune()
    {
        if (!journalled.IsCompleted)
        {
            return;
        }

        mayHaveSpares = false;
        try
        {
            // In a cluster it is the database that keeps an old alarm's model.
            var (feed, idle) = (services.Desk.Feed, shelf.List().Except(Models.All.Select(running => running.Model.Sha256)).ToList());
            foreach (var sha256 in shared is null ? ModelNames.Unnamed(feed, idle) : idle.Except(feed.Standing().Select(action => action.ModelSha256).OfType<string>()))
            {
                File.Delete(shelf.PathOf(sha256));
            }
        }
        catch (Exception fault) when (Chore.IsFault(fault))
        {
            services.Log.ModelWarning($"Models that are no longer needed cannot be deleted: {fault.Message}");
        }
    }

    // A change that only the nodes' memory held would be undone by a restart of the cluster.
    private void RequireDatabase()
    {
        try
        {
            shared?.Existing([]);
        }
        catch (StreamDetectException fault)
        {
            throw new StreamDetectException($"the ward's models cannot be changed while PostgreSQL is away. {fault.Message}", fault);
        }
    }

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
                RequireDatabase();
                (var task, model) = change();
                mayHaveSpares = true;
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
            var why = isInstalled && followed.ContainsKey(task) && Models.Running(task) is { IsInstalled: true }
                ? $"The cluster's {task.Word()} model is refused, and the old one keeps running: {OneSentence(fault.Message)}"
                : isInstalled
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
