using StreamDetect.Alarms.Delivery;
using StreamDetect.Alarms.Journal.Postgres;
using StreamDetect.Server.Models;

namespace StreamDetect.Server.Cluster.Storage;

/// <summary>The leader's care of the models in the database: it holds those that the journal names, and no others.</summary>
internal sealed class ModelArchive(NodeFolder folder, SharedFiles shared, AlarmDesk desk, TimeProvider clock)
{
    // An installed model is stored before the journal names it.
    private static readonly TimeSpan Grace = TimeSpan.FromHours(1);

    private long? prunedAt;

    public async Task TidyAsync(CancellationToken stop)
    {
        // In this order: a patient's model is stored after the journal names it, so the feed then knows of all that were listed.
        var (wards, patients) = await Chore.Aside(() => (shared.List(FileNames.Models), shared.List(FileNames.PatientModels)));
        await desk.CatchUpAsync().WaitAsync(stop);
        var named = FileNames.ModelsIn(desk.Feed.Standing());
        await Chore.Aside(() =>
        {
            foreach (var name in named.Except(wards.Concat(patients).Select(file => file.Name)).Where(folder.Has))
            {
                shared.Write(folder.ToShare(name));
            }

            var unnamed = patients.Select(file => file.Name).Except(named).ToList();
            if (prunedAt is not { } then || clock.GetElapsedTime(then) > Grace)
            {
                var old = wards.Where(file => clock.GetUtcNow() - file.Changed > Grace).Select(file => Path.GetFileNameWithoutExtension(file.Name));
                unnamed.AddRange(ModelNames.Unnamed(desk.Feed, old).Select(FileNames.Model));
                prunedAt = clock.GetTimestamp();
            }

            unnamed.ForEach(name => shared.Delete(name));
        });
    }
}
