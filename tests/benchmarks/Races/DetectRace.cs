using System.Diagnostics;
using System.Globalization;
using StreamDetect.Recordings;
using StreamDetect.Signal;

namespace StreamDetect.Benchmarks.Races;

/// <summary>The whole process of a detect call, with its start-up and all its threads.</summary>
internal sealed class DetectRace : IRace
{
    private const int PeerWindows = 360;
    private const int Calls = 3;

    public string Name => "detect";

    public IEnumerable<Lap> Run(Peers peers)
    {
        var folder = Directory.CreateTempSubdirectory("streamdetect-race");
        try
        {
            var hour = Path.Combine(folder.FullName, "hour.edf");
            using var eeg = new SimulatedEeg(new SimulationPlan { Duration = TimeSpan.FromHours(1) });
            EdfWriter.Write(hour, eeg);
            var ours = Enumerable.Range(0, Calls).Select(_ => DetectMs(hour, Path.Combine(folder.FullName, "events.tsv"))).Order().ElementAt(Calls / 2);
            var peer = peers.Time("detach_rocket", result => PeerWindows * Peers.Fastest("10 members")(result), "predict", peers.Checkout("detach_rocket"));
            return [new Lap("`detect` on an hour of 19 channels", ours, peer, 40)];
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static double DetectMs(string input, string output)
    {
        var before = EndedChildrenMs();
        using var detect = Process.Start(new ProcessStartInfo(Path.Combine(AppContext.BaseDirectory, "streamdetect"), ["detect", input, "--output", output, "--provider", "cpu"])
        {
            RedirectStandardOutput = true,
        })!;
        detect.StandardOutput.ReadToEnd();
        detect.WaitForExit();
        return detect.ExitCode == 0 ? EndedChildrenMs() - before : throw new StreamDetectException($"detect failed with exit code {detect.ExitCode}.");
    }

    /// <summary>The fields cutime and cstime of proc_pid_stat(5), which count hundredths of a second.</summary>
    private static double EndedChildrenMs() =>
        10 * File.ReadAllText("/proc/self/stat").Split(") ")[^1].Split(' ')[13..15].Sum(ticks => double.Parse(ticks, CultureInfo.InvariantCulture));
}
