using System.CommandLine;
using StreamDetect.CommandLine;
using StreamDetect.Training.Commands;
using StreamDetect.Training.Data;
using StreamDetect.Training.Evaluation;
using StreamDetect.Training.Reports;
using StreamDetect.Training.Torch;

namespace StreamDetect.Training.Seizures;

internal static class SeizureCommand
{
    public static Command Create()
    {
        var data = new Argument<string[]>("DATA") { Description = "Folders of labelled recordings: SzCORE, BIDS, CHB-MIT, Siena or TUH.", Arity = ArgumentArity.OneOrMore };
        var method = new Option<string>("--method") { Description = "What to train.", DefaultValueFactory = _ => MethodOptions.Shipped }.AcceptOnlyFromAmong(MethodOptions.Names);
        var folds = NumberOption.Within("--folds", "Folds of the cross-validation that gives the thresholds and the results.", 5, 2, 100);
        var (seed, threads) = (NumberOption.Seed(), NumberOption.Threads());
        var command = new Command("seizure", "Trains a seizure detector, and measures it on patients that it has not seen.") { data, method, folds, seed, threads };
        var (output, methods) = (new ModelOutputOptions(command), new MethodOptions(command));
        command.SetAction((call, cancellation) => Task.Run(
            () =>
            {
                var destination = output.Read(call);
                var bad = new BadFiles();
                var recordings = LabelledRecording.FindAll(call.GetRequiredValue(data), bad, map: call.GetChannelMap());
                var dealt = CrossValidation.Deal(recordings, call.GetValue(folds), call.GetValue(seed));
                TorchRuntime.Start(call.GetValue(threads), call.GetValue(seed));
                var prepared = Terminal.WithProgress(
                    "Reading", progress => methods.Create(call.GetRequiredValue(method), call).Prepare(recordings, call.GetValue(seed), progress, cancellation));
                var unscored = UnscoredRecording.Find(call.GetRequiredValue(method), prepared.Card.Input, recordings);
                var validation = Terminal.WithProgress("Cross-validating", progress => CrossValidation.Run(prepared, dealt, progress, cancellation));
                var trained = Terminal.WithProgress("Training", progress => prepared.Train(new HashSet<string>(), progress));
                var card = destination.Complete(MeasuredCard.Of(prepared, validation, trained, unscored), recordings.Select(recording => recording.Dataset));
                trained.Write(card, destination.Path);
                if (trained.Relevance.Count > 0)
                {
                    destination.Folder.Write($"{Path.GetFileNameWithoutExtension(destination.Path)}.relevance.svg", ScalpMap.Render(trained.Relevance));
                }

                ModelOutput.PrintResults(card);
                return bad.ExitCode;
            },
            cancellation));
        return command.WithChannelOptions();
    }
}
