using System.Collections.Concurrent;
using System.CommandLine;
using StreamDetect.CommandLine;
using StreamDetect.Detection;

namespace StreamDetect.Cli.Files;

internal static class DetectCommand
{
    public static Command Create()
    {
        var input = new Argument<string>("INPUT") { Description = "A recording, or a folder of them." };
        var output = new Option<string>("--output") { Description = "Where seizures go: an events.tsv, or for a folder a tree of them.", HelpName = "PATH", Required = true };
        var spikes = new Option<string>("--spikes") { Description = "Look for spikes too, and write them to this file or tree.", HelpName = "PATH" };
        var report = new Option<string>("--report") { Description = "Write a review with the EEG as one HTML file, or for a folder a tree of them.", HelpName = "PATH" };
        var annotations = new Option<string>("--annotations") { Description = "Write the detections as EDF+ annotations for an EEG viewer too: a file, or a tree.", HelpName = "PATH" };
        var models = new Option<string[]>("--model") { Description = "A model to run in place of the shipped ones. Repeat it for several.", HelpName = "FILE" };
        var provider = new Option<InferenceProvider>("--provider") { Description = "Where the models run.", HelpName = "auto|cuda|webgpu|cpu" };
        var sensitivity = new Option<string>("--sensitivity") { Description = "One of the named thresholds in the seizure model's card.", HelpName = "NAME" };
        var raisedAt = new Option<bool>("--raised-at") { Description = "Add a column raisedAt: the second at which a live bed would raise the alarm." };
        var overwrite = new Option<bool>("--overwrite") { Description = "Replace events files even if they look like reference labels." };
        var stream = CommonOptions.Stream();
        provider.Validators.Add(given =>
        {
            if (given.Tokens is [{ Value: var name }] && !Enum.GetNames<InferenceProvider>().Contains(name, StringComparer.OrdinalIgnoreCase))
            {
                given.AddError($"--provider is '{name}', and must be auto, cuda, webgpu or cpu.");
            }
        });
        var command = new Command("detect", "Find seizures and spikes in recordings, as a live bed would.")
        {
            input, output, spikes, report, annotations, models, provider, sensitivity, raisedAt, overwrite, stream,
        };
        command.SetAction((call, stop) => Task.Run(
            () =>
            {
                var jobs = DetectJob.Plan(call.GetRequiredValue(input), call.GetRequiredValue(output), call.GetValue(spikes), call.GetValue(report), call.GetValue(annotations));
                OutputGuard.Check(jobs, call.GetValue(models) ?? [], call.GetValue(overwrite));
                using var chosen = new ChosenModels(call.GetValue(models) ?? [], call.GetValue(spikes) is not null, call.GetValue(provider), call.GetValue(sensitivity));
                var detector = new FileDetector(chosen, call.GetValue(stream), call.GetChannelMap(), call.GetValue(sensitivity), call.GetValue(raisedAt));
                var outcomes = Terminal.WithProgress("Detecting", progress => RunAll(jobs, detector, progress, stop));
                return Show(jobs, outcomes, chosen.Warnings.Concat(chosen.Models.SelectMany(staged => staged.Model.Warnings.Append(staged.Model.GpuFault)).OfType<string>()));
            },
            stop));
        return command.WithChannelOptions();
    }

    private static FileOutcome[] RunAll(IReadOnlyList<DetectJob> jobs, FileDetector detector, Action<double> progress, CancellationToken stop)
    {
        var outcomes = new FileOutcome[jobs.Count];
        double[] sizes = [.. jobs.Select(job => job.InputBytes + 1.0)];
        double total = sizes.Sum(), done = 0;
        var turn = new Lock();

        // The largest first, so that no core is left alone with a long file at the end.
        var queue = Partitioner.Create(Enumerable.Range(0, jobs.Count).OrderByDescending(i => sizes[i]), EnumerablePartitionerOptions.NoBuffering);
        Parallel.ForEach(queue, new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount, CancellationToken = stop }, i =>
        {
            var reported = 0.0;
            outcomes[i] = detector.Run(jobs[i], CoresFor(i), Advance, stop);
            Advance(1);

            void Advance(double share)
            {
                lock (turn)
                {
                    done += (share - reported) * sizes[i];
                    reported = share;
                    progress(done / total);
                }
            }
        });
        return outcomes;

        // By its share of the work, so that one long file among short ones still gets most of them.
        int CoresFor(int job) => (int)Math.Ceiling(Environment.ProcessorCount * sizes[job] / total);
    }

    private static int Show(IReadOnlyList<DetectJob> jobs, FileOutcome[] outcomes, IEnumerable<string> modelWarnings)
    {
        var good = outcomes.Where(outcome => outcome.Error is null).ToArray();
        if (good.Length > 0)
        {
            // A whole dataset often lacks the same electrodes: one line says so, and leaves the rare warnings in sight.
            Report.Warnings(modelWarnings.Concat(jobs.Zip(outcomes)
                .SelectMany(pair => pair.Second.Warnings, (pair, warning) => (pair.First.InputPath, Text: warning.Replace($"{pair.First.InputPath}: ", "")))
                .Distinct()
                .GroupBy(warning => warning.Text, warning => warning.InputPath)
                .Select(alike => Report.AboutFiles([.. alike], alike.Key))));
        }

        foreach (var error in outcomes.Select(outcome => outcome.Error ?? outcome.ReportError).OfType<string>())
        {
            Terminal.Error(error);
        }

        // With --output /dev/stdout, standard output is the events file.
        if (good.Length > 0 && !jobs[0].Outputs.Any(path => path.StartsWith("/dev/std", StringComparison.Ordinal)))
        {
            var spikes = jobs[0].SpikesPath is null ? "" : $" and {Report.Count(good.Sum(outcome => outcome.Spikes), "spike")}";
            var failed = good.Length == jobs.Count ? "" : $"; {jobs.Count - good.Length} more failed";
            Report.Line($"{Report.Count(good.Sum(outcome => outcome.Seizures), "seizure")}{spikes} in {Report.Count(good.Length, "recording")}{failed}.");
        }

        return good.Count(outcome => outcome.ReportError is null) == jobs.Count ? 0 : CommandRunner.Failure;
    }
}
