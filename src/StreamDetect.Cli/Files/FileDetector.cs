using StreamDetect.Cli.Reports;
using StreamDetect.CommandLine;
using StreamDetect.Detection;
using StreamDetect.Recordings;
using StreamDetect.Signal;

namespace StreamDetect.Cli.Files;

internal sealed record FileOutcome(int Seizures, int Spikes, IReadOnlyList<string> Warnings, string? Error = null, string? ReportError = null);

/// <summary>Runs the models over one recording and writes its events files, and then its report. Calls may overlap.</summary>
internal sealed class FileDetector(ChosenModels chosen, string? stream, ChannelMap map, string? sensitivity, bool withRaisedAt)
{
    /// <summary>A fault comes back in the outcome, so that it stops no other recording.</summary>
    public FileOutcome Run(DetectJob job, int cores, Action<double> progress, CancellationToken stop)
    {
        try
        {
            return Detect(job, cores, progress, stop);
        }
        catch (Exception fault) when (fault is not OperationCanceledException)
        {
            var cause = CommandRunner.Describe(fault);
            return new FileOutcome(0, 0, [], cause.StartsWith(job.InputPath, StringComparison.Ordinal) ? cause : $"{job.InputPath}: {cause}");
        }
    }

    private static RecordingEvent ToRow(SeizureEpisode episode, TimeSpan recordingEnd) =>
        new(episode.Start.TotalSeconds, ((episode.End < recordingEnd ? episode.End : recordingEnd) - episode.Start).TotalSeconds, RecordingEvent.Seizure)
        {
            Confidence = episode.Score,
            Channels = episode.Channels,
            RaisedAtSeconds = episode.RaisedAt.TotalSeconds,
        };

    private static RecordingEvent ToRow(Spike spike) =>
        new(spike.Time.TotalSeconds, 0, RecordingEvent.Spike) { Confidence = spike.Score, Channels = spike.Channels };

    private static Annotation ToNote(RecordingEvent row) => new(row.OnsetSeconds, row.DurationSeconds, row.IsSeizure ? "Seizure" : "Spike");

    private Pipeline Connect(DetectionModel model, SignalLayout layout, Findings found, RecordingReport? report)
    {
        var evidence = report?.Follow(model, layout, found);
        var pipeline = new Pipeline(model, layout, (IDetectionListener?)evidence ?? found, sensitivity);
        evidence?.Channels = pipeline.Channels;
        return pipeline;
    }

    private FileOutcome Detect(DetectJob job, int cores, Action<double> progress, CancellationToken stop)
    {
        // In a folder, --stream is for the files that have streams.
        var recording = Recording.Open(job.InputPath, job.IsInTree && !Recording.HasStreams(job.InputPath) ? null : stream).With(map with { Wanted = [.. chosen.Models.SelectMany(staged => staged.Model.Card.Input.ListStoredLabels())] });
        List<string> warnings = [.. recording.Warnings];
        var report = job.ReportPath is null ? null : new RecordingReport(recording, sensitivity);
        var passes = chosen.Models.Count + (report is null ? 0 : 1);
        var findings = chosen.Models.ConvertAll(_ => new Findings());
        using (var source = new ScaleWatchedSource(recording.OpenEeg(), chosen.Models[0].Model.Card.Input.Derive))
        {
            Pipeline[] pipelines = [.. chosen.Models.Zip(findings, (staged, found) => Connect(staged.Model, source.Layout, found, report))];

            // A GPU wants more windows at once than there are cores.
            var atOnce = Math.Max(cores, chosen.Models.Max(staged => staged.Model.BestConcurrency));
            ParallelPass.Run(source, chosen.Models.Zip(pipelines), atOnce, share => progress(share * findings.Count / passes), stop);
            warnings.AddRange(source.Judge());
            foreach (var (staged, pipeline, found) in chosen.Models.Zip(pipelines, findings))
            {
                warnings.AddRange(pipeline.Warnings.Concat(found.Warnings(staged.Model.Card, recording, pipeline.Channels.Count)));
            }
        }

        warnings.AddRange([.. recording.Warnings.Except(warnings)]);
        var episodes = DetectionMerger.Merge(findings.SelectMany(found => found.Detections).OrderBy(detection => detection.DecidedAt));
        Spike[] spikes = [.. findings.SelectMany(found => found.Spikes).OrderBy(spike => spike.Time)];
        var file = new EventsFile([.. episodes.Select(episode => ToRow(episode, recording.Duration))], recording.Duration.TotalSeconds, recording.Start);
        file.Write(job.SeizuresPath, withRaisedAt);
        if (job.SpikesPath is not null)
        {
            (file with { Events = [.. spikes.Select(ToRow)] }).Write(job.SpikesPath);
        }

        if (job.AnnotationsPath is not null)
        {
            EdfAnnotationFile.WriteDetections(job.AnnotationsPath, recording.Start, file.Events.Concat(spikes.Select(ToRow)).Select(ToNote));
        }

        var outcome = new FileOutcome(episodes.Count, spikes.Length, warnings);
        try
        {
            report?.Write(job.ReportPath!, episodes, spikes, chosen.Warnings.Concat(warnings), share => progress((findings.Count + share) / passes), stop);
            return outcome;
        }
        catch (Exception fault) when (fault is not OperationCanceledException)
        {
            return outcome with { ReportError = $"{job.InputPath}: its events are written, but not its report: {CommandRunner.Describe(fault)}" };
        }
    }
}
