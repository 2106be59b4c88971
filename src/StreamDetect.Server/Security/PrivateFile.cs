using System.Diagnostics;
using StreamDetect.Signal;

namespace StreamDetect.Server.Security;

internal static class PrivateFile
{
    /// <summary>Closes a new file to other users. Root hands it to the folder's owner, or the service could not read it.</summary>
    public static void KeepForFolderOwner(FileStream file)
    {
        if (!OperatingSystem.IsLinux())
        {
            return;
        }

        File.SetUnixFileMode(file.SafeFileHandle, UnixFileMode.UserRead | UnixFileMode.UserWrite);
        if (Environment.IsPrivilegedProcess)
        {
            // .NET cannot read or set an owner.
            var folder = Path.GetDirectoryName(file.Name);
            using var chown = Process.Start(new ProcessStartInfo("/bin/chown", ["--no-dereference", $"--reference={folder}/.", "--", file.Name]) { RedirectStandardError = true })!;
            var complaint = chown.StandardError.ReadToEnd();
            chown.WaitForExit();
            if (chown.ExitCode != 0)
            {
                throw new StreamDetectException($"Cannot give a file to the owner of {folder}: {complaint.Trim()}");
            }
        }
    }
}
