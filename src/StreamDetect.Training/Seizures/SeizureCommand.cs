using System.CommandLine;
using StreamDetect.CommandLine;
using StreamDetect.Detection;
using StreamDetect.Training.Data;
using StreamDetect.Training.Evaluation;
using StreamDetect.Training.Torch;

namespace StreamDetect.Training.Seizures;

internal static class SeizureCommand
{
    private const int Folds = 3;
    private const double FalseAlarmsPerHour = 1;

    public static Command Create()
    {
        var data = new Argument<string[]>("DATA") { Description = "SzCORE or BIDS folders.", Arity = ArgumentArity.OneOrMore };
        var output = new Option<string>("--output") { Description = "The ONNX file to write.", Required = true };
        var seed = new Option<int>("--seed") { Description = "Fixes every random choice.", DefaultValueFactory = _ => 1 };
        var command = new Command("seizure", "Trains a seizure detector: a Detach-MiniROCKET ensemble.") { data, output, seed };
        command.SetAction((call, cancellation) => Task.Run(() => Train(call.GetRequiredValue(data), call.GetRequiredValue(output), call.GetValue(seed), cancellation), cancellation));
        return command;
    }

    private static void Train(string[] folders, string output, int seed, CancellationToken cancellation)
    {
        TorchRuntime.Start(Environment.ProcessorCount, seed);
        var recordings = LabelledRecording.FindAll(folders);
        var method = new PooledRocketMethod(new RocketSize(10, 1000, 1000));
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
        var card = method.Card with
        {
            Seizure = method.Card.Seizure! with { Threshold = threshold },
            Results = [new MeasuredResult("sensitivity", tally.Sensitivity ?? 0, how), new MeasuredResult("false alarms an hour", tally.FalseAlarmsPerHour ?? 0, how)],
        };
        Terminal.WithProgress("Final model", progress => method.Train(recordings, seed, progress, cancellation)).Write(card, output);
        Console.WriteLine(card.ToJson());
    }

    private static double ChooseThreshold(RecordingScores[] scores) =>
        Enumerable.Range(50, 50).Select(step => step / 100.0)
            .FirstOrDefault(threshold => AlarmTally.Sum(scores.Select(one => one.TallyAt(threshold))).FalseAlarmsPerHour <= FalseAlarmsPerHour, 0.99);
}
