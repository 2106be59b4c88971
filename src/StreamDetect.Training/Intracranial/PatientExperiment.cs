using System.CommandLine;
using StreamDetect.CommandLine;
using StreamDetect.Signal;
using StreamDetect.Training.Commands;
using StreamDetect.Training.Data;
using StreamDetect.Training.Intracranial.Kaggle;
using StreamDetect.Training.Patients;

namespace StreamDetect.Training.Intracranial;

/// <summary>Leaves out one seizure and one block of interictal clips at a time, and prints the paper's figures for what was left out.</summary>
internal static class PatientExperiment
{
    private const string PublishedSubject = "dog1";
    private const double PublishedTotal = 0.976;

    // Tables 3 and 4, the row of Dog_1.
    private static readonly ClipMetrics PublishedSeizure = new(0.987, 0.987, 0.956, 0.988, 0.879);
    private static readonly ClipMetrics PublishedEarly = new(0.966, 0.949, 0.938, 0.949, 0.424);

    public static Command Create()
    {
        var data = new Argument<string>("DATA") { Description = "A folder of one patient's labelled recordings, or of one subject's Kaggle clips." };
        var seed = NumberOption.Seed();
        var command = new Command("patient", "Measures the per-patient CNN on clips of 1 s, leaving one seizure out at a time.") { data, seed };
        var options = new CnnOptions(command);
        command.SetAction((call, cancellation) => Task.Run(
            () =>
            {
                var bad = new BadFiles();
                var recordings = KaggleFolder.FindClipsOrRecordings([call.GetRequiredValue(data)], bad, call.GetChannelMap());
                PatientRecordings.RequireOnePatient(recordings);
                var set = ClipSet.Read(recordings, call.GetValue(seed), cancellation);
                Run(set, recordings[0].Patient, options.Read(call), call.GetValue(seed), cancellation);
                return bad.ExitCode;
            },
            cancellation));
        return command.WithChannelOptions();
    }

    /// <summary>The weights and both thresholds come from the other folds alone.</summary>
    public static (JudgedClip[] Seizure, JudgedClip[] Early) TestFold(ClipSet set, int fold, CnnSettings settings, int seed, Action<double> progress, CancellationToken cancellation)
    {
        using var trained = TrainedCnn.Train(set.Input, [.. set.Clips.Where(clip => clip.Fold != fold)], settings, seed, progress, cancellation);
        var scores = trained.Network.Score(set.Clips.Where(clip => clip.Fold == fold));
        return (Judge(ClipTask.Seizure), Judge(ClipTask.Early));

        JudgedClip[] Judge(ClipTask task) => [.. task.Judge(scores, task.ChooseThreshold(trained.Validation))];
    }

    private static void Run(ClipSet set, string patient, CnnSettings settings, int seed, CancellationToken cancellation)
    {
        if (set.Seizures < 2)
        {
            throw new StreamDetectException("Leaving one seizure out needs two or more, and the data has one.");
        }

        var counts = set.Clips.ToLookup(clip => clip.Class);
        Console.WriteLine(PlainText.OneLine(
            $"{patient}: {set.Input.CountGraphChannels()} channels at {set.Input.RateHz} Hz; {counts[ClipClass.Interictal].Count()} interictal, "
            + $"{counts[ClipClass.Early].Count()} early and {counts[ClipClass.Later].Count()} later clips"));
        List<JudgedClip> seizure = [], early = [];
        foreach (var fold in Enumerable.Range(0, set.Seizures))
        {
            var title = $"Seizure {fold + 1} of {set.Seizures}";
            var tested = Terminal.WithProgress(title, progress => TestFold(set, fold, settings, seed, progress, cancellation));
            Console.WriteLine($"{title}: AUC {Format(ClipMetrics.Of(tested.Seizure).Auc)} seizure, {Format(ClipMetrics.Of(tested.Early).Auc)} early");
            seizure.AddRange(tested.Seizure);
            early.AddRange(tested.Early);
        }

        var (ofSeizure, ofEarly) = (ClipMetrics.Of(seizure), ClipMetrics.Of(early));
        Console.WriteLine();
        PrintRow("", ["AUC", "accuracy", "sensitivity", "specificity", "F1"]);
        Print("All folds", ofSeizure, ofEarly, (ofSeizure.Auc + ofEarly.Auc) / 2);
        if (patient.Replace("_", "", StringComparison.Ordinal).EndsWith(PublishedSubject, StringComparison.OrdinalIgnoreCase))
        {
            Print("Wiszniewski and others, Dog_1, on the contest's test set", PublishedSeizure, PublishedEarly, PublishedTotal);
        }
    }

    private static void Print(string title, ClipMetrics seizure, ClipMetrics early, double total)
    {
        Console.WriteLine(title);
        foreach (var (name, row) in new[] { ("seizure", seizure), ("early", early) })
        {
            PrintRow(name, new[] { row.Auc, row.Accuracy, row.Sensitivity, row.Specificity, row.F1 }.Select(Format));
        }

        PrintRow("total", [Format(total)]);
    }

    private static void PrintRow(string name, IEnumerable<string> cells) => Console.WriteLine($"  {name,-7}{string.Concat(cells.Select(cell => cell.PadLeft(13)))}");

    private static string Format(double figure) => double.IsNaN(figure) ? "n/a" : $"{figure:0.000}";
}
