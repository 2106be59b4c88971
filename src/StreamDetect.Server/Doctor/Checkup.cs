using StreamDetect.Lsl;
using StreamDetect.Server.Settings;
using StreamDetect.Signal;

namespace StreamDetect.Server.Doctor;

/// <summary>Finds what would keep the daemon from monitoring. It changes nothing, and a check that fails does not stop the others.</summary>
public static class Checkup
{
    public static async Task<IReadOnlyList<Finding>> RunAsync(string? settingsFile, string? dataDirectory, CancellationToken stop)
    {
        List<Finding> findings = [];
        var settings = ReadSettings(settingsFile, findings);
        settings = string.IsNullOrEmpty(dataDirectory) ? settings : settings with { DataDirectory = dataDirectory };
        return [.. findings, .. await RunAsync(settings, LslConfig.Load, new Patience(), stop)];
    }

    internal static async Task<IReadOnlyList<Finding>> RunAsync(DaemonSettings settings, Func<LslConfig> loadLsl, Patience patience, CancellationToken stop)
    {
        var (journal, models) = (new JournalCheck(settings.FindJournal()), new ModelCheck(settings));
        var found = await Task.WhenAll(
            Aside(Area.Storage, journal.Run, "Run `streamdetect journal verify`, which takes as long as it needs.", journal.Abandon),
            Aside(Area.Models, () => models.Run(journal.Standing.Result), $"Set {SettingsParser.Root}:Provider to cpu to see whether the GPU hangs.", models.Abandon),
            Aside(Area.Storage, () => StorageCheck.Run(settings), "Check that the data folder's disk answers."),
            Aside(Area.Security, () => SecurityCheck.Run(settings, DateTimeOffset.UtcNow), "Check that the certificate's and the data folder's disks answer."),
            Aside(Area.Cluster, () => ClusterCheck.Run(settings.Cluster, DateTimeOffset.UtcNow), "Check that Redis answers, and that no firewall is in the way."),
            Guard(Area.Ports, PortCheck.RunAsync(settings, patience.Answer, stop)),
            Guard(Area.Streams, new StreamCheck(settings, patience).RunAsync(loadLsl, models.Cards, journal.Standing, stop)));
        stop.ThrowIfCancellationRequested();
        return [.. found.SelectMany(some => some).OrderBy(finding => finding.Area)];

        // A dead mount or driver blocks for ever, so each of these has a thread that can be left behind.
        async Task<List<Finding>> Aside(Area area, Func<IEnumerable<Finding>> check, string cureIfSlow, Action? abandon = null)
        {
            List<Finding> soFar = [];
            var work = Task.Factory.StartNew(
                () =>
                {
                    foreach (var finding in check())
                    {
                        soFar = [.. soFar, finding];
                    }
                },
                stop,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default);
            try
            {
                await work.WaitAsync(patience.Whole, stop);
                return soFar;
            }
            catch (Exception fault) when (!stop.IsCancellationRequested)
            {
                return [.. soFar, fault is TimeoutException ? Finding.Warning(area, $"A check was not done after {patience.Whole.TotalSeconds:0} s", cureIfSlow) : Broken(area, fault)];
            }
            finally
            {
                abandon?.Invoke();
            }
        }

        async Task<List<Finding>> Guard(Area area, Task<List<Finding>> check)
        {
            try
            {
                return await check;
            }
            catch (Exception fault) when (!stop.IsCancellationRequested)
            {
                return [Broken(area, fault)];
            }
        }
    }

    private static Finding Broken(Area area, Exception fault) =>
        Finding.Fault(area, $"The check could not be made: {fault.Message}", "The daemon takes the same steps. Mend this, then run `streamdetect doctor` again.");

    private static DaemonSettings ReadSettings(string? file, List<Finding> findings)
    {
        List<string> faults = [];
        try
        {
            var settings = SettingsParser.Parse(SettingsSources.Read(file), faults);
            var cure = $"Correct it in {file ?? "appsettings.json"}, or in the environment, where __ stands for the colon. docs/daemon.md lists the settings.";
            findings.AddRange(faults.Select(fault => Finding.Fault(Area.Settings, fault, cure)).DefaultIfEmpty(
                Finding.Ok(Area.Settings, file is null ? "No --config file is given, so the defaults and the environment apply" : $"The settings in {file} are valid")));
            return settings;
        }
        catch (Exception fault) when (fault is StreamDetectException or IOException or UnauthorizedAccessException)
        {
            findings.Add(Finding.Fault(Area.Settings, fault.Message, "Mend the file, or name another with --config. The other checks go by the defaults and the environment."));
            return SettingsParser.Parse(SettingsSources.ReadEnvironment(), faults);
        }
    }
}

/// <summary>How long a checkup waits.</summary>
internal sealed record Patience
{
    public TimeSpan Search { get; init; } = TimeSpan.FromSeconds(1.5);

    /// <summary>For a connection or a reply.</summary>
    public TimeSpan Answer { get; init; } = Beds.StreamSession.Options.ConnectTimeout;

    /// <summary>For a stream's samples, once it is connected.</summary>
    public TimeSpan Samples { get; init; } = TimeSpan.FromSeconds(7);

    /// <summary>For a check of the disk or the models.</summary>
    public TimeSpan Whole { get; init; } = TimeSpan.FromSeconds(9);
}
