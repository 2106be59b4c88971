using StreamDetect.Alarms;
using StreamDetect.Alarms.Journal;
using StreamDetect.Alarms.Journal.Postgres;
using StreamDetect.Server.Settings;
using StreamDetect.Signal;

namespace StreamDetect.Server.Doctor;

internal sealed class JournalCheck(StoredJournal stored)
{
    private readonly TaskCompletionSource<IReadOnlyList<WardAction>> standing = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>What the daemon would restore: the beds' states and the installed models. It is known long before a large journal is verified.</summary>
    public Task<IReadOnlyList<WardAction>> Standing => standing.Task;

    public IEnumerable<Finding> Run() => [stored is JournalFile file ? Verify(file) : Verify((JournalDatabase)stored)];

    public void Abandon() => standing.TrySetResult([]);

    private Finding Verify(JournalFile journal)
    {
        try
        {
            return File.Exists(journal.Path) ? Finding.Ok(Area.Storage, $"The journal {journal.Path} is sound: {journal.Examine(actions => standing.TrySetResult(actions))} events")
                : journal.IsLost ? Finding.Warning(Area.Storage, $"The journal {journal.Path} has been removed", "Put a backup in its place, or the daemon starts an empty one.")
                : Finding.Ok(Area.Storage, $"There is no journal at {journal.Path} yet");
        }
        catch (StreamDetectException fault) when (fault.InnerException is not null)
        {
            return Finding.Warning(
                Area.Storage,
                fault.Message,
                "The daemon sets a damaged journal aside and keeps what can be read. To go back instead, stop it and put a copy from `streamdetect journal backup` in its place.");
        }
        catch (StreamDetectException fault)
        {
            return Finding.Fault(Area.Storage, fault.Message, "Run the release that wrote it, or name another folder with --data.");
        }
        finally
        {
            Abandon();
        }
    }

    private Finding Verify(JournalDatabase journal)
    {
        const string Setting = $"{SettingsParser.Root}:Cluster:Postgres";
        try
        {
            return !journal.IsWritable() ? Finding.Fault(Area.Storage, $"{journal.Name} cannot be written", $"In {Setting}, name a primary server, and the user who owns the database.")
                : journal.Exists() ? Finding.Ok(Area.Storage, $"{journal.Name} is sound: {journal.Examine(actions => standing.TrySetResult(actions))} events")
                : Finding.Ok(Area.Storage, $"{journal.Name} is not there yet, and can be made");
        }
        catch (StreamDetectException fault) when (fault.InnerException is InvalidDataException)
        {
            return Finding.Warning(
                Area.Storage, fault.Message, "New events are still stored. To go back, stop every node, and `streamdetect journal import` a backup into a new database.");
        }
        catch (StreamDetectException fault)
        {
            return Finding.Fault(Area.Storage, fault.Message, $"Check {Setting}, and that the server runs and has that database.");
        }
        finally
        {
            Abandon();
        }
    }
}
