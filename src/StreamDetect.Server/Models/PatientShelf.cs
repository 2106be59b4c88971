using StreamDetect.Detection;
using StreamDetect.Server.Beds;
using StreamDetect.Signal;

namespace StreamDetect.Server.Models;

/// <summary>The files of the beds' own models, in a folder for each admission. A model that comes from here is vetted, and the caller's to release.</summary>
internal sealed class PatientShelf(string dataDirectory, InferenceProvider provider)
{
    private readonly Lock gate = new();

    // Null for one that is refused. Its bed will say why.
    private readonly Dictionary<(string AdmissionId, string Sha256), SharedModel?> loaded = [];

    private string Root => Path.Combine(dataDirectory, "patient-models");

    /// <param name="require">Throws to refuse the model.</param>
    public SharedModel Keep(string admissionId, ReadOnlyMemory<byte> file, Action<SharedModel> require)
    {
        try
        {
            _ = OperatingSystem.IsWindows()
                ? Directory.CreateDirectory(Root)
                : Directory.CreateDirectory(Root, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
        }
        catch (Exception fault) when (IsDiskFault(fault))
        {
            throw new StreamDetectException($"it cannot be stored: {fault.Message}", fault);
        }

        return ShelfOf(admissionId).Keep(file, path => Vet(path, require));
    }

    /// <inheritdoc cref="Keep"/>
    public SharedModel Load(string admissionId, string sha256, Action<SharedModel> require)
    {
        lock (gate)
        {
            if (loaded.GetValueOrDefault((admissionId, sha256)) is { Model.GpuFault: null } ready)
            {
                require(ready);
                return ready.Hold();
            }
        }

        return Vet(ShelfOf(admissionId).PathOf(sha256), model => require(model.Model.Sha256 == sha256 ? model : throw new StreamDetectException("it has changed since it was assigned")));
    }

    public bool IsLoaded(string admissionId, string sha256)
    {
        using var held = gate.EnterScope();
        return loaded.GetValueOrDefault((admissionId, sha256)) is not null;
    }

    /// <summary>Has just these models loaded and vetted, as far as their files are here, so that a bed that arrives need not wait for its own.</summary>
    public void KeepLoaded(IReadOnlyList<(string AdmissionId, string Sha256)> wanted)
    {
        List<(string AdmissionId, string Sha256)> missing;
        lock (gate)
        {
            foreach (var key in loaded.Keys.Except(wanted).ToList())
            {
                loaded.Remove(key, out var unwanted);
                unwanted?.Release();
            }

            missing = [.. wanted.Except(loaded.Keys)];
        }

        foreach (var key in missing.Where(key => File.Exists(ShelfOf(key.AdmissionId).PathOf(key.Sha256))))
        {
            var model = LoadUnlessRefused(key.AdmissionId, key.Sha256);
            using var held = gate.EnterScope();
            loaded[key] = model;
        }
    }

    /// <summary>Deletes an admission's files, but for some. Returns why that failed, or null.</summary>
    public string? Tidy(string admissionId, IEnumerable<string> keptSha256)
    {
        var folder = Path.Combine(Root, admissionId);
        List<string> kept = [.. keptSha256.Select(ShelfOf(admissionId).PathOf)];
        return Delete(() => !Directory.Exists(folder) ? [] : kept.Count == 0 ? [folder] : Directory.GetFiles(folder).Except(kept));
    }

    /// <summary>Deletes what other admissions left, as when the daemon was killed during a discharge. Returns why that failed, or null.</summary>
    public string? Sweep(IEnumerable<string> presentAdmissions) =>
        Delete(() => Directory.GetDirectories(Root).ExceptBy(presentAdmissions, Path.GetFileName));

    private static bool IsDiskFault(Exception fault) => fault is IOException or UnauthorizedAccessException;

    private static string? Delete(Func<IEnumerable<string>> list)
    {
        try
        {
            foreach (var path in list())
            {
                if (Directory.Exists(path))
                {
                    Directory.Delete(path, recursive: true);
                }
                else
                {
                    File.Delete(path);
                }
            }

            return null;
        }
        catch (Exception fault) when (IsDiskFault(fault))
        {
            return fault is DirectoryNotFoundException ? null : $"A patient's model cannot be deleted, and the next start will try again: {fault.Message}";
        }
    }

    private SharedModel? LoadUnlessRefused(string admissionId, string sha256)
    {
        try
        {
            return Load(admissionId, sha256, _ => { });
        }
        catch (StreamDetectException)
        {
            return null;
        }
    }

    private ModelShelf ShelfOf(string admissionId) => new(Path.Combine(Root, admissionId));

    private SharedModel Vet(string path, Action<SharedModel> require) => ModelVetting.VetAlone(path, provider, isInstalled: true, ModelTask.Seizure, model =>
    {
        require(model);
        model.Hold();
    });
}
