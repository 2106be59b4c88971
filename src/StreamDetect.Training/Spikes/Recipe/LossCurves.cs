using StreamDetect.Training.Commands;
using StreamDetect.Training.Reports;

namespace StreamDetect.Training.Spikes;

internal static class LossCurves
{
    /// <summary>Writes NAME.curves.json and NAME.curves.svg beside the model.</summary>
    public static void Write(ModelOutput output, IReadOnlyList<TitledRun> runs)
    {
        var name = $"{Path.GetFileNameWithoutExtension(output.Path)}.curves";
        output.Folder.WriteJson($"{name}.json", new { FormatVersion = 1, Runs = runs.Select(run => new { run.Title, run.State.KeptEpoch, Epochs = run.State.Curve }) });
        output.Folder.Write($"{name}.svg", LineChart.Draw(
            "Epoch (a warm-up, with cross-entropy, ends at 0)",
            [Panel("Training loss", record => record.TrainingLoss), Panel("Validation loss", record => record.ValidationLoss), Panel("Validation F1", record => record.ValidationFBeta)],
            [.. runs.Select(run => run.Title)]));

        LinePanel Panel(string title, Func<EpochRecord, double?> value) => new(
            title, [.. runs.Select(run => run.State.Curve.Where(record => value(record) is not null).Select(record => ((double)record.Epoch, value(record)!.Value)).ToArray())]);
    }
}
