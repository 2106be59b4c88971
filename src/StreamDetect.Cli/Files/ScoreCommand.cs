using System.CommandLine;
using StreamDetect.CommandLine;
using StreamDetect.Detection.Scoring;
using StreamDetect.Signal;

namespace StreamDetect.Cli.Files;

internal static class ScoreCommand
{
    private static readonly (string Key, string Title, Func<Tally, double?> Of)[] Ratios =
    [
        ("sensitivity", "Sensitivity", tally => tally.Sensitivity),
        ("precision", "Precision", tally => tally.Precision),
        ("f1", "F1", tally => tally.F1),
        ("falseAlarmsPer24h", "False per 24 h", tally => tally.FalseAlarmsPer24h),
    ];

    public static Command Create()
    {
        var reference = new Argument<string>("REFERENCE") { Description = "The true events: a label file of any kind, or a corpus as it is published." };
        var hypothesis = new Argument<string>("HYPOTHESIS") { Description = "The detections: a file, or a tree with the same paths." };
        var json = CommonOptions.Json();
        var command = new Command("score", "Score detections against a reference, as SzCORE's evaluation does.") { reference, hypothesis, json };
        command.SetAction(call =>
        {
            var pairs = Terminal.WithProgress("Reading", progress => new EventPairs(call.GetRequiredValue(reference), call.GetRequiredValue(hypothesis), progress));
            Report.Warnings(pairs.Warnings.Distinct());
            pairs.Faults.Distinct().ToList().ForEach(Terminal.Error);
            if (pairs.Recordings.Count == 0)
            {
                return pairs.Faults.Count > 0 ? CommandRunner.Failure : throw new StreamDetectException("No recording could be scored.");
            }

            var score = DatasetScore.Of(pairs.Recordings);
            List<(string Name, SubjectTallies Tallies)> kinds = [("event", score.Event), ("sample", score.Sample)];
            if (score.Spike is not null)
            {
                kinds.Add(("spike", score.Spike));
                if (!pairs.Recordings.Exists(pair => pair.Hypothesis?.Spikes.Any() == true))
                {
                    Report.Warnings([$"{call.GetRequiredValue(hypothesis)}: has no spikes, so every mark counts as missed. detect writes spikes to --spikes, not --output."]);
                }
            }

            if (call.GetValue(json))
            {
                ShowJson(kinds);
            }
            else
            {
                ShowTables(kinds, pairs.Recordings.Count);
            }

            return pairs.Faults.Count == 0 ? 0 : CommandRunner.Failure;
        });
        return command;
    }

    private static void ShowJson(List<(string Name, SubjectTallies Tallies)> kinds)
    {
        Dictionary<string, object> result = [], subjects = new() { ["count"] = kinds[0].Tallies.Subjects.Count };
        foreach (var (name, tallies) in kinds)
        {
            var pooled = tallies.Pooled;
            Dictionary<string, double?> means = [], totals = new()
            {
                ["truePositives"] = pooled.TruePositives,
                ["falsePositives"] = pooled.FalsePositives,
                ["references"] = pooled.References,
            };
            foreach (var (key, _, ratio) in Ratios)
            {
                var spread = tallies.OverSubjects(ratio);
                (totals[key], means[key], means[key + "Std"]) = (ratio(pooled), spread?.Mean, spread?.Deviation);
            }

            (result[name], subjects[name]) = (totals, means);
        }

        result["subjects"] = subjects;
        Report.Json(result);
    }

    private static void ShowTables(List<(string Name, SubjectTallies Tallies)> kinds, int recordings)
    {
        var first = kinds[0].Tallies;
        Report.Line($"{Report.Count(recordings, "recording")} of {Report.Count(first.Subjects.Count, "subject")}, {first.Pooled.Seconds / 3600:0.00} h");
        Report.Line("");
        Report.Table(
            ["Pooled", "References", "True", "False", .. Ratios.Select(ratio => ratio.Title)],
            kinds.Select(kind => Row(kind.Name, kind.Tallies.Pooled)));
        if (first.Subjects.Count > 1)
        {
            Report.Line("");
            Report.Table(
                ["Mean (SD) of subjects", .. Ratios.Select(ratio => ratio.Title)],
                kinds.Select(kind => (string[])[kind.Name, .. Ratios.Select(ratio => Spread(kind.Tallies.OverSubjects(ratio.Of)))]));
        }

        static string[] Row(string name, Tally tally) =>
            [name, $"{tally.References}", $"{tally.TruePositives}", $"{tally.FalsePositives}", .. Ratios.Select(ratio => ratio.Of(tally) is { } value ? $"{value:0.000}" : "-")];

        static string Spread((double Mean, double Deviation)? spread) => spread is var (mean, deviation) ? $"{mean:0.000} ({deviation:0.000})" : "-";
    }
}
