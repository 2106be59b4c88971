using System.Net;
using System.Text.RegularExpressions;

namespace StreamDetect.Training.Tests;

/// <summary>Nothing calls home. The programs run in a network namespace that has only loopback, and every address that they try is traced.</summary>
public sealed partial class OfflineTests : IDisposable
{
    private const string Unshare = "/usr/bin/unshare";
    private const string Traced = """PATH=$PATH:/usr/sbin:/sbin; ip link set lo up && exec strace -f --seccomp-bpf -s 0 -e trace=connect,sendto,sendmsg,sendmmsg -o "$@" """;

    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task The_trainer_and_detect_try_no_address_and_the_daemon_only_loopback()
    {
        Outside.Require(
            File.Exists(Unshare) && (await ChildProcess.RunAsync(Unshare, "-rn", "sh", "-c", Traced, "sh", scratch.PathOf("trace"), "true")).ExitCode == 0,
            "a network namespace cannot be made and traced (unshare, ip and strace are needed)");
        Ward.Write(scratch, Ward.Patients("ward", "a", "b"));

        var trainer = await TraceAsync(
            "streamdetect-train", "seizure", scratch.PathOf("data"), "--output", scratch.PathOf("model.onnx"), "--method", "rhythm-no-guard", "--steps", "2", "--windows", "32", "--folds", "2");
        var detect = await TraceAsync("streamdetect", "detect", scratch.PathOf("data/ward/sub-a/sub-a_eeg.edf"), "--output", scratch.PathOf("events.tsv"));
        var daemon = await TraceAsync("streamdetect", "demo", scratch.PathOf("data/ward/sub-a/sub-a_eeg.edf"), "--speed", "100");

        Assert.Empty(trainer.Concat(detect));
        Assert.NotEmpty(daemon);

        // The name server may be on loopback too.
        Assert.All(daemon, peer => Assert.True(IPAddress.IsLoopback(peer.Address) && peer.Port != 53, $"It tried {peer}."));
    }

    [GeneratedRegex("""_port=htons\((\d+)\).*?inet_\w+\([^"]*"([^"]+)""")]
    private static partial Regex Peer();

    private async Task<HashSet<IPEndPoint>> TraceAsync(string program, params string[] arguments)
    {
        var outcome = await ChildProcess.RunAsync(Unshare, ["-rn", "sh", "-c", Traced, "sh", scratch.PathOf("trace"), Path.Combine(AppContext.BaseDirectory, program), .. arguments]);
        Assert.True(outcome.ExitCode == 0, outcome.Error);
        return [.. Peer().Matches(File.ReadAllText(scratch.PathOf("trace"))).Select(peer => IPEndPoint.Parse($"{Bracketed(peer.Groups[2].Value)}:{peer.Groups[1].Value}"))];

        static string Bracketed(string address) => address.Contains(':') ? $"[{address}]" : address;
    }
}
