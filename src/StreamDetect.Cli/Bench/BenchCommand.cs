using System.CommandLine;
using System.Globalization;
using StreamDetect.CommandLine;

namespace StreamDetect.Cli.Bench;

internal static class BenchCommand
{
    private const int LongestSeconds = 600;

    public static Command Create()
    {
        var beds = new Option<int[]>("--beds")
        {
            Description = "The bed counts to try, such as 10,100. By default 10, 100 and one near this machine's capacity.",
            HelpName = "N,...",
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = given =>
            {
                int[] counts = [.. given.Tokens[0].Value.Split(',').Select(WholeNumber)];
                if (counts.Any(count => count is < 1 or > BenchReport.MostBeds))
                {
                    given.AddError($"--beds must be whole numbers from 1 to {BenchReport.MostBeds} with commas between, not '{given.Tokens[0].Value}'.");
                }

                return [.. counts.Distinct().Order()];
            },
        };
        var seconds = PositiveOption.Whole("--seconds", "S", "How long the steady state is measured at each bed count.", LongestSeconds, usual: 5);
        var json = CommonOptions.Json();
        var command = new Command("bench", "Measure how many beds this machine holds, with simulated EEG.") { beds, seconds, json };
        command.SetAction(async (call, stop) =>
        {
            var report = await RunAsync(call.GetValue(beds) is [_, ..] counts ? counts : null, call.GetValue(seconds)!.Value, stop);
            if (call.GetValue(json))
            {
                Report.Json(report);
            }
            else
            {
                report.Print();
            }
        });
        return command;
    }

    private static int WholeNumber(string text) => int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : 0;

    private static async Task<BenchReport> RunAsync(int[]? counts, int seconds, CancellationToken stop)
    {
        var trial = new Trial(seconds);
        List<TrialResult> trials = [];
        foreach (var count in counts ?? [10, 100])
        {
            await TryAsync(count);
        }

        if (counts is null && trials[^1].KeptUp && Summary().BedsHeld is var estimate && estimate > 1.2 * trials[^1].Beds)
        {
            await TryAsync(estimate);
        }

        return Summary();

        BenchReport Summary() => new(trial.Provider, trial.ReadySeconds, trial.IdleCores, trial.IdleResidentBytes, seconds, trials);

        async Task TryAsync(int count)
        {
            Terminal.Note($"Measuring {Report.Count(count, "bed")} of simulated EEG, which takes about {trial.UsualSeconds} s.");
            trials.Add(await trial.RunAsync(count, stop));
        }
    }
}
