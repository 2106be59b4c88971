using System.CommandLine;
using StreamDetect.CommandLine;
using StreamDetect.Detection;
using StreamDetect.Training.Commands;
using StreamDetect.Training.Data;
using StreamDetect.Training.Evaluation;
using StreamDetect.Training.Torch;

namespace StreamDetect.Training.Seizures;

internal static class SeizureCommand
{
    public static Command Create()
    {
        var data = new Argument<string[]>("DATA") { Description = "SzCORE or BIDS trees.", Arity = ArgumentArity.OneOrMore };
        var method = new Option<string>("--method") { Description = "What to train.", DefaultValueFactory = _ => MethodOptions.Shipped }.AcceptOnlyFromAmong(MethodOptions.Names);
        var folds = NumberOption.Within("--folds", "Folds of the cross-validation that gives the thresholds and the results.", 5, 2, 100);
        var (seed, threads) = (NumberOption.Seed(), NumberOption.Threads());
        var command = new Command("seizure", "Trains a seizure detector, and measures it on patients that it has not seen.") { data, method, folds, seed, threads };
        var (output, methods) = (new ModelOutputOptions(command), new MethodOptions(command));
        command.SetAction((call, cancellation) => Task.Run(
            () =>
            {
                var destination = output.Read(call);
                var recordings = LabelledRecording.FindAll(call.GetRequiredValue(data));
                var dealt = CrossValidation.Deal(recordings, call.GetValue(folds), call.GetValue(seed));
                TorchRuntime.Start(call.GetValue(threads), call.GetValue(seed));
                var prepared = Terminal.WithProgress(
                    "Reading", progress => methods.Create(call.GetRequiredValue(method), call).Prepare(recordings, call.GetValue(seed), progress, cancellation));
                var validation = Terminal.WithProgress("Cross-validating", progress => CrossValidation.Run(prepared, dealt, progress, cancellation));
                var card = destination.Complete(WithMeasurements(prepared.Card, validation), recordings.Select(recording => recording.Dataset));
                Terminal.WithProgress("Training", progress => prepared.Train(new HashSet<string>(), progress)).Write(card, destination.Path);
                ModelOutput.PrintResults(card);
            },
            cancellation));
        return command;
    }

    private static ModelCard WithMeasurements(ModelCard card, CrossValidation validation)
    {
        var thresholds = Sensitivity.All.ToDictionary(setting => setting.Name, setting => Thresholds.All[Thresholds.Choose(validation.Patients, setting.FalseAlarmsPerHour)]);
        return card with
        {
            Seizure = card.Seizure! with { Threshold = thresholds[Sensitivity.Standard.Name], Sensitivities = thresholds },
            Results = [.. Sensitivity.All.SelectMany(setting => Results(setting, validation))],
        };
    }

    private static IEnumerable<MeasuredResult> Results(Sensitivity setting, CrossValidation validation)
    {
        var figures = Figures.Of(validation.At(setting.FalseAlarmsPerHour));
        var method = $"{validation.Folds.Count} folds by patient, each at the threshold chosen on the others";
        (string Name, Estimate? Estimate, string Basis)[] rows =
        [
            ("share of seizures found", figures.Sensitivity, $"{figures.Found} of {figures.Seizures}"),
            ("false alarms an hour", figures.FalseAlarmsPerHour, $"{figures.FalseAlarms} in {figures.QuietHours:0.0} h"),
            ("median delay in seconds", figures.MedianDelaySeconds, "found seizures with 10 s or more of lead-in"),
        ];
        return
            from row in rows
            where row.Estimate is not null
            select new MeasuredResult(
                $"{setting.Name}: {row.Name}", Math.Round(row.Estimate!.Value, 3), $"{row.Basis}; {method}", Math.Round(row.Estimate.Low, 3), Math.Round(row.Estimate.High, 3));
    }
}
