using System.CommandLine;
using StreamDetect.CommandLine;
using StreamDetect.Signal;
using StreamDetect.Training.Commands;
using StreamDetect.Training.Data;
using StreamDetect.Training.Evaluation;
using StreamDetect.Training.Patients.Adapting;
using StreamDetect.Training.Rhythm;
using StreamDetect.Training.Torch;

namespace StreamDetect.Training.Patients;

/// <summary>Adapts a general model to each patient's earlier seizures, and tests both models on the later ones and on other people's EEG.</summary>
internal static class AdaptationExperiment
{
    public static Command Create()
    {
        var data = new Argument<string[]>("DATA") { Description = "Folders of labelled recordings. Patients with two or more seizures are adapted to.", Arity = ArgumentArity.OneOrMore };
        var current = new Option<string>("--current") { Description = "Start from this model, and not from general models that are trained without each patient." };
        var unseen = new Option<string[]>("--unseen") { Description = "A folder of labelled EEG that nothing trains on, and every model is tested on. May be repeated." };
        var folds = NumberOption.Within("--folds", "Folds of patients, each with a general model trained on the others.", 3, 2, 100);
        var (seed, threads) = (NumberOption.Seed(), NumberOption.Threads());
        var command = new Command("adaptation", "Measures patients' own models on their later seizures, beside the general model.") { data, current, unseen, folds, seed, threads };
        command.SetAction((call, cancellation) => Task.Run(
            () =>
            {
                var bad = new BadFiles();
                var recordings = LabelledRecording.FindAll(call.GetRequiredValue(data), bad, call.GetChannelMap());
                var strangers = LabelledRecording.FindAll(call.GetValue(unseen) ?? [], bad, call.GetChannelMap());
                if (!Patients(recordings).Any())
                {
                    throw new StreamDetectException("No patient here has two seizures, one to learn from and a later one to test on.");
                }

                var starts = call.GetValue(current) is { } path
                    ? [(CardedModel.Read(path), [.. recordings])]
                    : GeneralModels(recordings, call.GetValue(folds), call.GetValue(seed), call.GetValue(threads), cancellation);
                Print([.. starts.SelectMany(start => Measure(start.General, start.Fold, strangers, call.GetValue(seed), cancellation))]);
                return bad.ExitCode;
            },
            cancellation));
        return command.WithChannelOptions();
    }

    /// <summary>The earlier half of each patient's seizures, rounded up, with the backgrounds before them; and the rest.</summary>
    public static IEnumerable<(LabelledRecording[] Earlier, LabelledRecording[] Later)> Patients(IEnumerable<LabelledRecording> recordings) =>
        from patient in recordings.GroupBy(one => (one.Dataset, one.Patient))
        let ordered = PatientRecordings.InOrder([.. patient])
        where ordered.Count(one => one.HasSeizure) >= 2
        let runs = PatientRecordings.Divide(ordered, ordered.Count)
        let earlier = (runs.Length + 1) / 2
        select (runs[..earlier].SelectMany(run => run).ToArray(), runs[earlier..].SelectMany(run => run).ToArray());

    /// <summary>They take the shipped model's thresholds.</summary>
    private static IEnumerable<(CardedModel General, LabelledRecording[] Fold)> GeneralModels(
        List<LabelledRecording> recordings, int folds, int seed, int threads, CancellationToken cancellation)
    {
        var (dealt, rule) = (CrossValidation.Deal(recordings, folds, seed), CardedModel.Shipped().Card.Seizure);
        TorchRuntime.Start(threads, seed);
        var prepared = Terminal.WithProgress("Reading", progress => new RhythmMethod(new RhythmRecipe()).Prepare(recordings, seed, progress, cancellation));
        return dealt.Select(fold => (
            new CardedModel(Terminal.WithProgress("Training", progress => prepared.Train(fold.Select(one => one.Patient).ToHashSet(), progress)), prepared.Card with { Seizure = rule }),
            fold));
    }

    private static IEnumerable<Row> Measure(CardedModel general, LabelledRecording[] fold, List<LabelledRecording> strangers, int seed, CancellationToken cancellation)
    {
        LabelledRecording[] others = [.. fold.GroupBy(one => one.Patient).Where(person => !person.Any(one => one.HasSeizure)).SelectMany(person => person), .. strangers];
        var (method, generalOnOthers) = (new AdaptMethod(), Score(general, others));
        var thresholds = general.Card.Seizure!.Sensitivities.DefaultIfEmpty(new("default", general.Card.Seizure.Threshold)).ToArray();
        foreach (var (earlier, later) in Patients(fold))
        {
            var adapted = method.Train(general, earlier, seed, cancellation);
            var own = Rows(later, Score(general, later), Score(adapted, later), "later EEG of the patient").ToArray();
            var usual = new HeadToHead([.. own.Where(row => row.Threshold == general.Card.Seizure.Threshold).Select(row => row.Tallies)]);
            Terminal.Note($"{later[0].Patient}: current {HeadToHead.Describe(usual.Current)}; adapted {HeadToHead.Describe(usual.New)}");
            foreach (var row in own.Concat(Rows(others, generalOnOthers, Score(adapted, others), "other people, once for each adapted model")))
            {
                yield return row;
            }
        }

        RecordingScores[] Score(CardedModel carded, LabelledRecording[] recordings)
        {
            using var model = carded.LoadForSweeping();
            return [.. recordings.Select(recording => RecordingScores.Measure(model, recording, cancellation))];
        }

        IEnumerable<Row> Rows(LabelledRecording[] recordings, RecordingScores[] before, RecordingScores[] after, string whose) =>
            from scored in recordings.Zip(before, after)
            from named in thresholds
            select new Row($"{scored.First.Dataset}, {whose}", named.Key, named.Value, (scored.Second.At(named.Value).Alarms, scored.Third.At(named.Value).Alarms));
    }

    private static void Print(Row[] rows)
    {
        foreach (var group in rows.GroupBy(row => (row.Eeg, row.Sensitivity)).OrderBy(group => group.Key.Eeg, StringComparer.Ordinal))
        {
            var comparison = new HeadToHead([.. group.Select(row => row.Tallies)]);
            Console.WriteLine(PlainText.OneLine($"{group.Key.Eeg}, at {group.Key.Sensitivity}"));
            Console.WriteLine($"  current: {HeadToHead.Describe(comparison.Current)}");
            Console.WriteLine($"  adapted: {HeadToHead.Describe(comparison.New)}, seizures lost {comparison.Lost}");
        }
    }

    private sealed record Row(string Eeg, string Sensitivity, double Threshold, (AlarmTally Current, AlarmTally New) Tallies);
}
