using System.CommandLine;
using StreamDetect.CommandLine;
using StreamDetect.Signal;
using StreamDetect.Training.Commands;
using StreamDetect.Training.Data;
using StreamDetect.Training.Reports;
using StreamDetect.Training.Seizures;
using StreamDetect.Training.Torch;

namespace StreamDetect.Training.Evaluation;

internal static class EvaluateCommand
{
    public static Command Create()
    {
        var data = new Argument<string[]>("DATA") { Description = "Folders of labelled recordings: SzCORE, BIDS, CHB-MIT, Siena or TUH.", Arity = ArgumentArity.OneOrMore };
        var output = new Option<string>("--output") { Description = "The folder for evaluation.json and evaluation.html.", Required = true };
        var names = new Option<string[]>("--method") { Description = "What to measure. May be repeated.", DefaultValueFactory = _ => [MethodOptions.Shipped, MethodOptions.Baseline] }
            .AcceptOnlyFromAmong(MethodOptions.Names);
        var across = new Option<bool>("--across-datasets") { Description = "Also tests on each dataset after training without its patients. Each dataset costs one more cross-validation." };
        var hardships = new Option<string>("--hardships") { Description = "Also tests this dataset's seizures with another gain, mains hum, other rates, and every pair of electrodes lost." };
        var folds = NumberOption.Within("--folds", "Folds by patient, the same for every method.", 5, 2, 100);
        var (seed, threads) = (NumberOption.Seed(), NumberOption.Threads());
        var command = new Command("evaluate", "Compares seizure methods on patients that they have not seen, and writes a report.") { data, output, names, across, hardships, folds, seed, threads };
        var methods = new MethodOptions(command);
        command.SetAction((call, cancellation) => Task.Run(
            () =>
            {
                var chosen = call.GetRequiredValue(names).Distinct().Select(name => (Name: name, Method: methods.Create(name, call))).ToArray();
                var bad = new BadFiles();
                var recordings = LabelledRecording.FindAll(call.GetRequiredValue(data), bad, map: call.GetChannelMap());
                if (call.GetValue(hardships) is { } dataset && !recordings.Any(recording => recording.Dataset == dataset && recording.HasSeizure))
                {
                    throw new StreamDetectException($"--hardships names '{dataset}', and no dataset of that name has seizures.");
                }

                var evaluation = new MethodEvaluation(recordings, call.GetValue(folds), call.GetValue(seed), call.GetValue(across), call.GetValue(hardships), cancellation);
                var folder = OutputFolder.Prepare(call.GetRequiredValue(output));
                TorchRuntime.Start(call.GetValue(threads), call.GetValue(seed));
                var measured = new List<MethodReport>();
                foreach (var (name, method) in chosen)
                {
                    // Written after each method, so that a later one's failure does not cost hours of results.
                    measured.Add(evaluation.Run(name, method));
                    var report = new EvaluationReport(call.GetValue(seed), evaluation.Folds.Length, methods.Sizes(call), Compared(measured));
                    folder.WriteJson("evaluation.json", report);
                    folder.Write("evaluation.html", ReportPage.Render(report));
                    Print(measured[^1]);
                }

                return bad.ExitCode;
            },
            cancellation));
        return command.WithChannelOptions();
    }

    private static List<MethodReport> Compared(List<MethodReport> methods) => methods.Find(method => method.Name == MethodOptions.Baseline) is { } baseline
        ? [.. methods.Select(method => method == baseline ? method : method with { AgainstLineLength = TradeOff.Compare(method.Curve, baseline.Curve, baseline.Standard.Alarms.QuietHours) })]
        : methods;

    private static void Print(MethodReport method)
    {
        foreach (var (setting, figures) in method.Settings.Select(setting => (setting.Name, setting.Alarms)))
        {
            var delay = figures.MedianDelaySeconds is { } median ? $", median delay {median.Value:0.0} s" : "";
            Console.WriteLine(PlainText.OneLine(
                $"{method.Name}, {setting}: found {figures.Found} of {figures.Seizures} seizures, false alarms {figures.FalseAlarms} in {figures.QuietHours:0.0} h{delay}"));
        }
    }
}
