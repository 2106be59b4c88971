using System.CommandLine;
using System.Runtime.Intrinsics;
using StreamDetect.Benchmarks;
using StreamDetect.Signal;

if (args is [LslRace.SenderFlag, var port])
{
    return LslRace.Send(port);
}

IRace[] races =
[
    .. typeof(IRace).Assembly.GetTypes().Where(type => type.IsClass && type.IsAssignableTo(typeof(IRace)))
        .Select(type => (IRace)Activator.CreateInstance(type)!).OrderBy(race => race.Name, StringComparer.Ordinal),
];
var names = new Argument<string[]>("RACE") { Description = "The races to run. None means all." }.AcceptOnlyFromAmong([.. races.Select(race => race.Name)]);
var checkouts = new Option<string>("--peers") { Description = "The folder that holds sktime-cython and detach_rocket. Without it, only our side is timed." };
var scripts = new Option<string>("--scripts") { Description = "The folder that holds bench/peer.py and lsl/peer.py.", DefaultValueFactory = _ => "../shared" };
var root = new RootCommand("Times StreamDetect and its peers side by side, one thread each.") { names, checkouts, scripts };
root.SetAction(call =>
{
    var peers = new Peers(call.GetRequiredValue(scripts), call.GetValue(checkouts));
    var processor = File.ReadLines("/proc/cpuinfo").First(line => line.StartsWith("model name", StringComparison.Ordinal)).Split(':')[1].Trim();
    Console.WriteLine($"{processor}, {(Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128)}-bit vectors, .NET {Environment.Version}\n");
    Console.WriteLine("| Work | Ours, ms | Peer, ms | Ratio | Goal | Peer |\n| --- | --- | --- | --- | --- | --- |");
    var failures = 0;
    foreach (var race in races.Where(race => call.GetValue(names) is not { Length: > 0 } chosen || chosen.Contains(race.Name)))
    {
        try
        {
            foreach (var lap in race.Run(peers))
            {
                Console.WriteLine($"| {lap.Work} | {Figure(lap.OursMs)} | {Figure(lap.Peer?.Ms)} | {Figure(lap.Ratio)} | {lap.Goal}{(lap.Ratio < lap.Goal ? ", missed" : "")} | {lap.Peer?.Name} |");
            }
        }
        catch (StreamDetectException fault)
        {
            Console.Error.WriteLine($"{race.Name}: {fault.Message}");
            failures++;
        }
    }

    return Math.Min(failures, 1);
});
return root.Parse(args).Invoke();

static string Figure(double? value) => value >= 100 ? $"{value:N0}" : $"{value:G3}";
