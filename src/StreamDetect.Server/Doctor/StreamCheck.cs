using System.Collections.Concurrent;
using StreamDetect.Alarms;
using StreamDetect.Detection;
using StreamDetect.Lsl;
using StreamDetect.Server.Settings;

namespace StreamDetect.Server.Doctor;

/// <summary>Looks for streams as the daemon does, and has all the EEG among them sampled at once.</summary>
internal sealed class StreamCheck(DaemonSettings settings, Patience patience)
{
    public const string CureForSilence =
        "Start the amplifier's LSL sender. If it runs, give lsl_api.cfg the sender's SessionID, and where multicast is blocked add its host to KnownPeers.";

    public async Task<List<Finding>> RunAsync(Func<LslConfig> loadLsl, Task<IReadOnlyList<ModelCard>> cards, Task<IReadOnlyList<WardAction>> standing, CancellationToken stop)
    {
        LslConfig lsl;
        try
        {
            lsl = loadLsl();
        }
        catch (LslException fault)
        {
            // The defaults would multicast, which the file may be there to prevent.
            return [Finding.Fault(Area.Network, fault.Message, "Mend the file, or name another in LSLAPICFG. Until then no stream is looked for.")];
        }

        ConcurrentQueue<string> warnings = [];
        var matches = new BedMatches(settings, await new StreamResolver(lsl) { OnWarning = warnings.Enqueue }.ResolveAsync(patience.Search, cancellation: stop));
        var resting = (await standing).Where(action => action.BedRecord is { IsMonitored: false }).Select(action => action.Bed).ToHashSet();
        var signal = new SignalCheck(settings, await cards, patience);
        var judged = await Task.WhenAll(matches.Eeg.Select(async stream =>
        {
            var bed = matches.BedOf(stream);
            var isNeeded = bed is not null && !resting.Contains(bed.Name);
            return (await signal.RunAsync(stream, bed, stop)).Select(finding => finding.Severity == Severity.Fault && !isNeeded ? finding with { Severity = Severity.Warning } : finding);
        }));
        return
        [
            .. DescribeNetwork(lsl),
            .. warnings.Select(warning => Finding.Warning(Area.Network, warning, "Correct Interfaces or KnownPeers in lsl_api.cfg, or the sender, whichever is named.")),
            .. matches.Judge(resting),
            .. judged.SelectMany(findings => findings),
        ];
    }

    private static IEnumerable<Finding> DescribeNetwork(LslConfig lsl)
    {
        yield return Finding.Ok(
            Area.Network,
            $"LSL goes by {lsl.FilePath ?? "its defaults, as there is no lsl_api.cfg"}: session '{lsl.SessionId}', {lsl.Scope.ToString().ToLowerInvariant()} scope, "
            + $"ports {lsl.MulticastPort} and {lsl.BasePort} to {lsl.BasePort + lsl.PortRange - 1}");
        List<string> routes = [.. lsl.ListQueryAdapters().Select(adapter => $"on {adapter}"), .. lsl.KnownPeers.Select(peer => $"to the known peer {peer}")];
        yield return routes.Count > 0 || lsl.Scope == ResolveScope.Machine
            ? Finding.Ok(Area.Network, $"Queries go out {string.Join(", ", routes.Prepend("on loopback"))}")
            : Finding.Warning(
                Area.Network, "No adapter can multicast, so only this machine's streams are found", "Connect the amplifiers' network, or set Interfaces or KnownPeers in lsl_api.cfg.");
    }
}
