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
    private const int Folds = 3;
    private const double FalseAlarmsPerHour = 2;

    public static Command Create()
    {
        var data = new Argument<string[]>("DATA") { Description = "SzCORE or BIDS folders.", Arity = ArgumentArity.OneOrMore };
        var seed = NumberOption.Seed();
        var command = new Command("seizure", "Trains a seizure detector: a Detach-MiniROCKET ensemble.") { data, seed };
        var output = new ModelOutputOptions(command);
        command.SetAction((call, cancellation) => Task.Run(() => Train(call.GetRequiredValue(data), output.Read(call), call.GetValue(seed), cancellation), cancellation));
        return command;
    }

    private static void Train(string[] folders, ModelOutput output, int seed, CancellationToken cancellation)
    {
        TorchRuntime.Start(1, seed);
        var recordings = LabelledRecording.FindAll(folders);
        var method = new PooledRocketMethod(new RocketSize(10, 1000, 600));
        var folds = PatientFolds.Deal(recordings, Folds, recording => recording.HasSeizure, seed);
        var heldOut = folds.Select((fold, index) => Terminal.WithProgress($"Fold {index + 1} of {Folds}", progress =>
        {
            using var model = method.Train([.. recordings.Except(fold)], seed, progress, cancellation).Load(RecordingScores.WithoutThreshold(method.Card));
            return RecordingScores.Measure(model, fold, cancellation);
        })).ToArray();

        var threshold = ChooseThreshold([.. heldOut.SelectMany(fold => fold)]);
        var tally = AlarmTally.Sum(heldOut.SelectMany(fold =>
        {
            var own = ChooseThreshold([.. heldOut.Where(other => other != fold).SelectMany(other => other)]);
            return fold.Select(scores => scores.TallyAt(own));
        }));
        var how = $"{Folds} folds by patient, each with a threshold from the others: {tally.Seizures} seizures, {tally.QuietHours:0.0} h without";
        var card = output.Complete(method.Card, recordings.Select(recording => recording.Dataset)) with
        {
            Seizure = method.Card.Seizure! with { Threshold = threshold },
            Results = [new MeasuredResult("sensitivity", tally.Sensitivity ?? 0, how), new MeasuredResult("false alarms an hour", tally.FalseAlarmsPerHour ?? 0, how)],
        };
        Terminal.WithProgress("Final model", progress => method.Train(recordings, seed, progress, cancellation)).Write(card, output.Path);
        ModelOutput.PrintResults(card);
    }

    private static double ChooseThreshold(RecordingScores[] scores) =>
        Enumerable.Range(50, 50).Select(step => step / 100.0)
            .FirstOrDefault(threshold => AlarmTally.Sum(scores.Select(one => one.TallyAt(threshold))).FalseAlarmsPerHour <= FalseAlarmsPerHour, 0.99);
}
