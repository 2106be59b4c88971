using System.Diagnostics;
using System.Text.Json;
using StreamDetect.Signal;

namespace StreamDetect.Benchmarks;

/// <summary>Runs the scripts that time the peers. It fetches and builds nothing.</summary>
/// <param name="scripts">The folder that holds bench/peer.py and lsl/peer.py.</param>
/// <param name="checkouts">The folder of the peers' checkouts. Null leaves the peers out.</param>
internal sealed class Peers(string scripts, string? checkouts)
{
    private const string Python = "/usr/bin/python3";

    private readonly Dictionary<string, string> answers = [];

    public bool AreLeftOut => checkouts is null;

    public string Checkout(string name) => Path.Combine(checkouts ?? "", name);

    /// <param name="name">The peer.</param>
    /// <param name="pickMs">Reads a time from the script's result.</param>
    /// <param name="arguments">Of bench/peer.py. The same call is made once in a run.</param>
    public PeerTime? Time(string name, Func<JsonElement, double> pickMs, params string[] arguments)
    {
        if (Ask("bench/peer.py", arguments) is not { } text)
        {
            return null;
        }

        var answer = JsonElement.Parse(text);
        var commits = answer.GetProperty("commits").EnumerateObject().Select(commit => commit.Value.GetString()?[..7]).OfType<string>();
        var versions = answer.GetProperty("versions").EnumerateObject().Select(version => $"{version.Name} {version.Value}");
        return new PeerTime($"{name} ({string.Join(", ", commits.Concat(versions))})", pickMs(answer.GetProperty("result")));
    }

    /// <summary>The median of the peer's fastest entry among those whose names start so.</summary>
    public static Func<JsonElement, double> Fastest(string start) => result => result.EnumerateObject()
        .Where(entry => entry.Name.StartsWith(start, StringComparison.Ordinal) && entry.Value.ValueKind == JsonValueKind.Object)
        .Min(entry => entry.Value.GetProperty("median_ms").GetDouble());

    /// <summary>A script's output, or null when the peers are left out.</summary>
    public string? Ask(string script, params string[] arguments)
    {
        if (AreLeftOut)
        {
            return null;
        }

        var call = $"{script} {string.Join(' ', arguments)}";
        if (!answers.TryGetValue(call, out var answer))
        {
            answers[call] = answer = Run(call, Python, [Path.Combine(scripts, script), .. arguments]);
        }

        return answer;
    }

    /// <summary>A script's output from a network namespace that has only loopback: a liblsl outlet listens on every interface.</summary>
    public string AskWithoutNetwork(string script, params string[] arguments) => Run(
        $"{script}, which runs only under `unshare -rn` and needs `ip` and $LIBLSL,",
        "/bin/sh",
        ["-c", """exec unshare -rn sh -c 'ip link set lo up && exec "$@"' sh "$@" """, "sh", Python, Path.Combine(scripts, script), .. arguments]);

    private static string Run(string call, string program, string[] arguments)
    {
        using var peer = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true })!;
        var answer = peer.StandardOutput.ReadToEnd();
        peer.WaitForExit();
        return peer.ExitCode == 0 ? answer : throw new StreamDetectException($"{call} failed with exit code {peer.ExitCode}.");
    }
}
