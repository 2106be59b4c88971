using System.Security.Cryptography;
using Microsoft.Extensions.Logging;
using StreamDetect.Alarms;
using StreamDetect.Alarms.Journal.Postgres;
using StreamDetect.Server.Beds;
using StreamDetect.Server.Models;
using StreamDetect.Signal;

namespace StreamDetect.Server.Cluster.Storage;

/// <summary>Makes this node hold the models that the journal names, and run the ward's. A patient's is kept loaded, ready for the bed to arrive.</summary>
internal sealed class ModelMirror(NodeFolder folder, SharedFiles shared, Peers peers, ModelKeeper keeper, Ward ward, WardServices services, ILogger<ModelMirror> log) : IDisposable
{
    private readonly SemaphoreSlim turn = new(1);
    private readonly Chore fetching = new("fetch a model", log);

    /// <summary>Fetches what is missing. Returns the names that it has looked for.</summary>
    public async Task<HashSet<string>> FetchAsync(CancellationToken stop)
    {
        var named = FileNames.ModelsIn(services.Desk.Feed.Standing());
        List<string> unfound = [];
        await fetching.TryAsync(async () =>
        {
            foreach (var name in named.Where(name => !folder.Has(name)))
            {
                unfound.AddRange(await FetchFromPeersAsync(name, stop) ? [] : [name]);
            }

            // Last, since a database that is away ends the search.
            foreach (var name in unfound)
            {
                await ReceiveAsync(name, file => Chore.Aside(() => shared.Read(name, file)));
            }
        });
        return named;
    }

    public async Task FollowAsync(CancellationToken stop)
    {
        await turn.WaitAsync(stop);
        try
        {
            var sought = await FetchAsync(stop);
            await keeper.FollowAsync(sha256 => sought.Contains(FileNames.Model(sha256)));
            await Chore.Aside(FollowPatients);
            await Task.WhenAll(ward.Beds.Select(bed => bed.TakeUpFetchedModelAsync()));
        }
        finally
        {
            turn.Release();
        }
    }

    public void Dispose() => turn.Dispose();

    private async Task<bool> FetchFromPeersAsync(string name, CancellationToken stop)
    {
        await foreach (var (run, start) in peers.AskAllAsync(node => node.ReadFileAsync(name, 0)))
        {
            if (start is not null && await ReceiveAsync(name, file => peers.CopyAsync(run, name, file, stop)))
            {
                return true;
            }
        }

        return false;
    }

    private Task<bool> ReceiveAsync(string name, Func<Stream, Task<bool>> fill) => folder.ReceiveAsync(name, async file =>
    {
        var isThere = await fill(file);
        file.Position = 0;
        return isThere && Convert.ToHexStringLower(await SHA256.HashDataAsync(file)) == Path.GetFileNameWithoutExtension(name);
    });

    private void FollowPatients()
    {
        var (shelf, stored) = (services.Models.Patients, ward.Stored());
        var owning = stored.Values.Where(stay => stay is { Admission: not null, OwnModels: [_, ..] }).ToList();
        shelf.KeepLoaded([.. owning.Select(stay => (stay.Admission!.Id, stay.OwnModels![^1].Sha256))]);

        // A bed that is here tidies for itself, since it may be taking a model that the journal does not name yet.
        var faults = stored.Where(bed => bed.Value.Admission is not null && !ward.Beds.Any(here => here.Name == bed.Key))
            .Select(bed => shelf.Tidy(bed.Value.Admission!.Id, bed.Value.OwnModels?.Select(step => step.Sha256) ?? [])).ToList();
        if (faults.Append(shelf.Sweep(PresentAdmissions())).FirstOrDefault(fault => fault is not null) is { } why)
        {
            throw new StreamDetectException(why);
        }
    }

    // Lazy, so that it is read after the folders are listed, and knows every admission that has one.
    private IEnumerable<string> PresentAdmissions()
    {
        foreach (var admission in ward.Beds.Select(bed => bed.Record).Concat(ward.Stored().Values).Select(stay => stay.Admission).OfType<Admission>())
        {
            yield return admission.Id;
        }
    }
}
