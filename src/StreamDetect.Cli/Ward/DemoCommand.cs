using System.CommandLine;
using StreamDetect.CommandLine;
using StreamDetect.Recordings;

namespace StreamDetect.Cli.Ward;

internal static class DemoCommand
{
    public const int MostBeds = 1000;

    private const int SimulatedBeds = 4;
    private const double LongestSeconds = 30 * 24 * 3600;

    public static Command Create()
    {
        var paths = new Argument<string[]>("RECORDING") { Description = "Recordings to play. Without any, the EEG is simulated.", Arity = ArgumentArity.ZeroOrMore };
        var stream = CommonOptions.Stream();
        var beds = PositiveOption.Whole("--beds", "N", $"How many beds. By default {SimulatedBeds}, or one for each recording.", MostBeds);
        var speed = PositiveOption.Number("--speed", "X", "Seconds of EEG to play each second. By default 1.", 10_000);
        var duration = PositiveOption.Number("--duration", "S", "Stop after this many seconds of wall time.", LongestSeconds);
        var command = new Command("demo", "Run a ward on this machine alone, and print its alarms.") { paths, stream, beds, speed, duration };
        command.Validators.Add(given =>
        {
            // Otherwise a misspelt flag would be taken for a recording.
            if (given.GetResult(paths)?.Tokens.FirstOrDefault(token => token.Value.StartsWith("--", StringComparison.Ordinal)) is { } flag)
            {
                given.AddError($"Unrecognized option '{flag.Value}'.");
            }
        });
        command.SetAction((call, stop) =>
        {
            List<Recording> recordings = [.. (call.GetValue(paths) ?? []).Select(path => Recording.Open(path, call.GetValue(stream)))];
            var count = call.GetValue(beds) ?? (recordings.Count > 0 ? recordings.Count : SimulatedBeds);
            var ward = new DemoWard(recordings.Count > 0 ? Recorded(recordings, count) : [.. Enumerable.Range(0, count).Select(Simulated)], call.GetValue(speed) ?? 1);
            return ward.RunAsync(call.GetValue(duration) is { } seconds ? TimeSpan.FromSeconds(seconds) : Timeout.InfiniteTimeSpan, stop);
        });
        return command;
    }

    private static List<DemoBed> Recorded(List<Recording> recordings, int count)
    {
        Report.Warnings(recordings.SelectMany(recording => recording.Warnings));
        if (count < recordings.Count)
        {
            Terminal.Warn($"Only the first {count} of {recordings.Count} recordings get a bed.");
        }

        return [.. Enumerable.Range(0, count).Select(bed => recordings[bed % recordings.Count])
            .Select((recording, bed) => new DemoBed($"bed-{bed + 1}", $"plays {recording.Path}", recording.OpenEeg))];
    }

    /// <param name="bed">From 0.</param>
    public static DemoBed Simulated(int bed)
    {
        // The first seizure starts early, so that a newcomer soon sees an alarm.
        var onset = TimeSpan.FromSeconds(2 + (bed * 45));
        var seizure = new PlannedEvent(bed % 2 == 0 ? ActivityKind.GeneralisedSeizure : ActivityKind.FocalSeizure, onset, TimeSpan.FromSeconds(40))
        {
            RepeatEvery = TimeSpan.FromMinutes(5),
        };
        var spikes = new PlannedEvent(ActivityKind.Spike, TimeSpan.FromSeconds(3)) { RepeatEvery = TimeSpan.FromSeconds(17) };
        var plan = new SimulationPlan { Seed = bed + 1, Events = [seizure, spikes] };
        return new DemoBed($"bed-{bed + 1}", $"has simulated EEG, with a seizure at {onset.TotalSeconds} s and every 5 minutes after", () => new SimulatedEeg(plan));
    }
}
