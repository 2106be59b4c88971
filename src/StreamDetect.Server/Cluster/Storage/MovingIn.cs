using System.Text;
using StreamDetect.Alarms.Journal;
using StreamDetect.Alarms.Journal.Postgres;
using StreamDetect.Server.Clips;
using StreamDetect.Server.Forwarding;
using StreamDetect.Server.Models;
using StreamDetect.Server.Security;

namespace StreamDetect.Server.Cluster.Storage;

/// <summary>Takes a stopped daemon's journal into a cluster's database, with the files of its data folder. The folder is left as it is.</summary>
public sealed class MovingIn(JournalFile source, TimeProvider clock)
{
    private readonly string root = Path.GetDirectoryName(source.Path)!;

    /// <summary>All or nothing. Returns what to tell the user, a line each.</summary>
    public IReadOnlyList<string> Into(JournalDatabase database)
    {
        List<string> notes = [];
        var events = database.Import(source, import =>
        {
            import.Files.Write(new FileToShare(FileNames.ImportTime, [Encoding.UTF8.GetBytes($"{clock.GetUtcNow():O}")], clock.GetUtcNow()));
            if (JournalFile.In(root).Path == source.Path)
            {
                BringFiles(import, notes);
            }
            else
            {
                notes.Add("It is not a data folder's journal.db, so no models, tokens or clips came with it.");
            }
        });
        return [$"Imported {events} events from {source.Path}.", .. notes];
    }

    private void BringFiles(JournalImport import, List<string> notes)
    {
        var (folder, shared) = (new NodeFolder(root), import.Files);
        var named = FileNames.ModelsIn(import.Standing);
        List<string> models = [.. named.Union(new ModelShelf(folder.PathOf(FileNames.Models)).List().Select(FileNames.Model)).Where(folder.Has)];
        models.ForEach(name => shared.Write(folder.ToShare(name)));

        var tokens = new TokenFile(root, clock).Read();
        new TokenTable(shared, clock).Add(tokens);

        var clipFolder = new ClipFolder(folder.PathOf(FileNames.Clips));
        var clips = Directory.Exists(folder.PathOf(FileNames.Clips)) ? clipFolder.List() : [];
        var unsound = clips.FindAll(clip => !BringClip(folder, clip, shared));
        BringPositions(import);

        notes.Add($"With them came the files of {root}. Models: {models.Count}. Tokens: {tokens.Count}. Clips: {clips.Count - unsound.Count}.");
        notes.AddRange(named.Except(models).Select(name => $"The journal names {name}, which is missing. Install or assign it again."));
        notes.AddRange(unsound.Select(clip => $"The clip of {clip.AlarmId} is damaged or empty, and was left behind."));
    }

    private static bool BringClip(NodeFolder folder, StoredClip stored, SharedFiles shared)
    {
        var (edf, summary) = (FileNames.Edf(stored.AlarmId), FileNames.Summary(stored.AlarmId));
        if (!stored.HasLog)
        {
            var isWhole = folder.Has(edf) && folder.Has(summary);
            shared.Write(isWhole ? [folder.ToShare(edf), folder.ToShare(summary)] : []);
            return isWhole;
        }

        // The daemon was killed while it wrote this one.
        using var log = File.OpenRead(folder.PathOf(FileNames.Log(stored.AlarmId)));
        try
        {
            var clip = Clip.OfLog(log, isComplete: true);
            shared.Write(clip is null ? [] : [new(edf, clip.Edf, stored.WrittenAt), new(summary, [ClipFormat.ToJson(clip.Summary)], stored.WrittenAt)]);
            return clip is not null;
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }

    // The journal gets a new id, and keeps its numbers.
    private void BringPositions(JournalImport import)
    {
        foreach (var (target, position) in new PositionFiles(root).ReadSound().Where(pair => pair.Position.JournalId == import.OldId))
        {
            import.Files.Write(new FileToShare(FileNames.Position(target), [PositionFiles.ToJson(position with { JournalId = import.NewId })], clock.GetUtcNow()));
        }
    }
}
