using StreamDetect.Cli.Tests.Intake;
using StreamDetect.Recordings;

namespace StreamDetect.Cli.Tests.Streams;

/// <summary>
/// A ward with four network cards, and a machine that replays EEG behind each. All are network namespaces that sleeping
/// processes hold open, with no route to anything else, so they end with those processes.
/// </summary>
public sealed class NetworkLab : IDisposable
{
    private const string Unshare = "/usr/bin/unshare";
    private const string Nsenter = "/usr/bin/nsenter";
    private const string Hold = "ip link set lo up && echo held && exec sleep 900";

    private static readonly string SearchPath = $"{Environment.GetEnvironmentVariable("PATH")}:/usr/sbin:/sbin";

    private readonly ScratchFolder folder = new();
    private readonly List<ChildProcess> processes = [];
    private readonly Dictionary<string, ChildProcess> machines = [];
    private Task? opening;

    internal async Task OpenAsync()
    {
        string[] trial = ["-rn", "env", $"PATH={SearchPath}", "sh", "-c", "ip link add eth0 type veth peer name eth1 && ip address add fe80::1/64 dev eth0"];
        Outside.Require(
            opening is not null || (File.Exists(Unshare) && File.Exists(Nsenter) && (await ChildProcess.RunAsync(Unshare, trial)).ExitCode == 0),
            "network namespaces with veth pairs and IPv6 cannot be made (unshare, nsenter and ip are needed)");
        await (opening ??= BuildAsync());
    }

    /// <summary>Runs streamdetect in the ward, with these lines as its lsl_api.cfg.</summary>
    internal ChildProcess InWard(string config, params string[] arguments) => StreamDetect("ward", config, arguments);

    internal string PathOf(string name) => folder.PathOf(name);

    /// <summary>The kernel's UDP counters on a machine.</summary>
    internal string[] UdpCounters(string machine) =>
        [.. ((string[])["snmp", "snmp6"]).SelectMany(file => File.ReadLines($"/proc/{machines[machine].Id}/net/{file}")).Where(line => line.StartsWith("Udp", StringComparison.Ordinal))];

    public void Dispose()
    {
        processes.ForEach(process => process.Dispose());
        folder.Dispose();
    }

    private async Task BuildAsync()
    {
        using (var eeg = new SimulatedEeg(SendersWard.Plan))
        {
            EdfWriter.Write(PathOf("eeg.edf"), eeg, new DateTime(2030, 1, 2), []);
        }

        await HoldAsync("ward", Start(Unshare, ["-rn", "sh", "-c", Hold]));
        await Task.WhenAll(((string[])["lab", "office", "six", "tunnel"]).Select(name => HoldAsync(name, Inside("ward", ["unshare", "-n", "sh", "-c", Hold]))));
        await JoinAsync("lab", "10.1.0.1/24", "10.1.0.2/24");
        await JoinAsync("office", "10.2.0.1/24", "10.2.0.2/24");
        await JoinAsync("tunnel", "10.3.0.1 peer 10.3.0.2", "10.3.0.2 peer 10.3.0.1", "multicast off");
        await Task.WhenAll(machines.Keys.Where(name => name != "ward").Select(name =>
            StreamDetect(name, "", ["replay", PathOf("eeg.edf"), "--name", name, "--loop", "--wait", "--speed", "10"])
                .WaitForLineAsync(line => line.Contains($"'{name}'", StringComparison.Ordinal))));

        // This card comes up after its stream has opened, as it may at boot.
        await JoinAsync("six", "fe80::1/64 nodad", "fe80::2/64 nodad");
    }

    private async Task HoldAsync(string name, ChildProcess holder)
    {
        machines[name] = holder;
        await holder.WaitForLineAsync(line => line == "held");
    }

    private async Task JoinAsync(string machine, string wardAddress, string address, string flags = "")
    {
        await RunAsync("ward", $"ip link add to-{machine} type veth peer name eth0 netns {machines[machine].Id} && {Raise($"to-{machine}", wardAddress)}");
        await RunAsync(machine, Raise("eth0", address));

        string Raise(string card, string local) => $"ip link set {card} addrgenmode none {flags} && ip address add {local} dev {card} && ip link set {card} up";
    }

    private async Task RunAsync(string machine, string script)
    {
        var outcome = await Inside(machine, ["sh", "-c", script]).WaitForExitAsync();
        Assert.True(outcome.ExitCode == 0, $"{script}: {outcome.Error}");
    }

    private ChildProcess StreamDetect(string machine, string config, string[] arguments) => Inside(
        machine,
        [
            "env", $"LSLAPICFG={folder.Write($"{Guid.NewGuid()}.cfg", config)}", "StreamDetect__Provider=cpu", "StreamDetect__HttpPort=0", "StreamDetect__GrpcPort=0",
            Path.Combine(AppContext.BaseDirectory, "streamdetect"), .. arguments,
        ]);

    private ChildProcess Inside(string machine, string[] command) => Start(Nsenter, ["-t", $"{machines[machine].Id}", "-U", "-n", "--preserve-credentials", .. command]);

    private ChildProcess Start(string program, string[] arguments)
    {
        var process = new ChildProcess(program, arguments, new Dictionary<string, string> { ["PATH"] = SearchPath });
        lock (processes)
        {
            processes.Add(process);
        }

        return process;
    }
}
