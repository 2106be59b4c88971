using System.Runtime.InteropServices;
using System.Text;
using StreamDetect.Server.Settings;

namespace StreamDetect.Server.Doctor;

internal static class StorageCheck
{
    private const string Elsewhere = $"with --data or {SettingsParser.Root}:DataDirectory";
    private const int WriteAndEnter = 3;

    public static IEnumerable<Finding> Run(DaemonSettings settings)
    {
        var folder = Path.GetFullPath(settings.DataDirectory);
        var unstored = $"Alarms would sound, but {(settings.Cluster is null ? "neither they nor their clips would" : "their clips would not")} be stored.";
        var nearest = folder;
        while (!Path.Exists(nearest))
        {
            nearest = Path.GetDirectoryName(nearest)!;
        }

        if (!Directory.Exists(nearest))
        {
            yield return Finding.Warning(Area.Storage, $"{unstored} The data folder {folder} cannot be made, because {nearest} is a file", $"Name another folder {Elsewhere}.");
            yield break;
        }

        // Asking leaves no trace, as a trial file would.
        yield return Access(Encoding.UTF8.GetBytes($"{nearest}\0"), WriteAndEnter) == 0
            ? Finding.Ok(Area.Storage, $"The data folder {folder} {(nearest == folder ? "is writable" : "can be made")}")
            : Finding.Warning(
                Area.Storage,
                $"{unstored} The user {Environment.UserName} cannot write to {nearest}: {Marshal.GetLastPInvokeErrorMessage()}",
                $"Run this as the daemon's user, give that user the folder with chown, or name another {Elsewhere}.");

        var disk = new DriveInfo(nearest);
        var held = nearest == folder ? new DirectoryInfo(folder).EnumerateFiles("*", new EnumerationOptions { RecurseSubdirectories = true }).Sum(file => file.Length) : 0;
        foreach (var finding in JudgeDisk(settings, disk.DriveType, disk.DriveFormat, disk.AvailableFreeSpace / 1e6, held / 1e6))
        {
            yield return finding;
        }
    }

    public static IEnumerable<Finding> JudgeDisk(DaemonSettings settings, DriveType type, string format, double freeMegabytes, double heldMegabytes)
    {
        var hasJournal = settings.Cluster is null;
        var toCome = Math.Max(0, (hasJournal ? settings.Journal.Retention.MaxMegabytes : 0) + settings.Clips.KeepMegabytes - heldMegabytes);
        var room = $"{freeMegabytes:0} MB are free, and the {(hasJournal ? "journal and " : "")}clips may grow by {toCome:0} MB";
        yield return freeMegabytes > toCome
            ? Finding.Ok(Area.Storage, room)
            : Finding.Warning(
                Area.Storage,
                $"Only {room}. On a full disk alarms still sound, but {(hasJournal ? "" : "their clips ")}are not stored",
                $"Make room, or lower {SettingsParser.Root}:Clips:KeepMegabytes{(hasJournal ? $" and {SettingsParser.Root}:Journal:MaxMegabytes" : "")}.");

        if (type == DriveType.Ram || (type == DriveType.Network && hasJournal))
        {
            yield return Finding.Warning(
                Area.Storage,
                type == DriveType.Ram
                    ? $"The data folder is in memory ({format}), so a reboot empties it"
                    : $"The data folder is on a network file system ({format}), where SQLite's locks and shared memory cannot be trusted",
                $"Name a folder on a local disk {Elsewhere}. `streamdetect journal backup` can copy the journal anywhere.");
        }
    }

    [DllImport("libc", EntryPoint = "access", SetLastError = true)]
    private static extern int Access(byte[] path, int mode);
}
