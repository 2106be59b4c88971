using System.Runtime.InteropServices;

namespace StreamDetect.Training.Patients.Daemon;

/// <summary>A temporary folder for a patient's EEG. Only its owner can read it, and it goes even when a signal ends the program before its work unwinds.</summary>
internal sealed class PassingFolder : IDisposable
{
    private static readonly PosixSignal[] Endings = [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP, PosixSignal.SIGQUIT];

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("streamdetect-patient-");
    private readonly Lock gate = new();
    private readonly PosixSignalRegistration[] handlers;

    public PassingFolder() => handlers = [.. Endings.Select(signal => PosixSignalRegistration.Create(signal, _ => Delete()))];

    public string Path => folder.FullName;

    public void Dispose()
    {
        Delete();
        Array.ForEach(handlers, handler => handler.Dispose());
    }

    private void Delete()
    {
        using var held = gate.EnterScope();
        if (Directory.Exists(Path))
        {
            folder.Delete(recursive: true);
        }
    }
}
