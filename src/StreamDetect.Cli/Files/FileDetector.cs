using StreamDetect.Cli.Reports;
using StreamDetect.CommandLine;
using StreamDetect.Detection;
using StreamDetect.Recordings;

namespace StreamDetect.Cli.Files;

internal sealed record FileOutcome(int Seizures, int Spikes, IReadOnlyList<string> Warnings, string? Error = null, string? ReportError = null);

/// <summary>Runs the models over one recording and writes its events files, and then its report. Calls may overlap.</summary>
internal sealed class FileDetector(ChosenModels chosen, string? stream, string? sensitivity, bool withRaisedAt)
{
    /// <summary>A fault comes back in the outcome, so that it stops no other recording.</summary>
    public FileOutcome Run(DetectJob job, Action<double> progress, CancellationToken stop)
    {
        try
        {
            return Detect(job, progress, stop);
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

    private FileOutcome Detect(DetectJob job, Action<double> progress, CancellationToken stop)
    {
        var recording = Recording.Open(job.InputPath, stream);
        List<string> warnings = [.. recording.Warnings];
        var findings = new List<Findings>();
        var report = job.ReportPath is null ? null : new RecordingReport(recording, sensitivity);
        var passes = chosen.Models.Count + (report is null ? 0 : 1);
        foreach (var model in chosen.Models)
        {
            using var source = recording.OpenEeg();
            var found = new Findings();
            var evidence = report?.Follow(model, source.Layout, found);
            var pipeline = new Pipeline(model, source.Layout, (IDetectionListener?)evidence ?? found, sensitivity);
            evidence?.Channels = pipeline.Channels;
            pipeline.Run(source, share => progress((findings.Count + share) / passes), stop);
            findings.Add(found);
            warnings.AddRange(pipeline.Warnings.Concat(found.Warnings(model.Card, recording, pipeline.Channels.Count)));
        }

        var episodes = DetectionMerger.Merge(findings.SelectMany(found => found.Detections).OrderBy(detection => detection.DecidedAt));
        Spike[] spikes = [.. findings.SelectMany(found => found.Spikes).OrderBy(spike => spike.Time)];
        var file = new EventsFile([.. episodes.Select(episode => ToRow(episode, recording.Duration))], recording.Duration.TotalSeconds, recording.Start);
        file.Write(job.SeizuresPath, withRaisedAt);
        if (job.SpikesPath is not null)
        {
            (file with { Events = [.. spikes.Select(ToRow)] }).Write(job.SpikesPath);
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
