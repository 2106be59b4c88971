using StreamDetect.Recordings;
using StreamDetect.Signal;

namespace StreamDetect.Cli.Files;

/// <summary>Refuses, before any work, a call that would destroy what cannot be made again.</summary>
internal static class OutputGuard
{
    public static void Check(IReadOnlyList<DetectJob> jobs, IEnumerable<string> models, bool overwriteLabels)
    {
        var inputs = jobs.SelectMany(job => Recording.FilesOf(job.InputPath)).Concat(models.Where(File.Exists)).Select(RealPath.Of).ToHashSet();
        var claimed = new HashSet<string>();
        var labelsByFolder = new Dictionary<string, HashSet<string>>();
        foreach (var path in jobs.SelectMany(job => job.Outputs).Where(path => path != "/dev/null"))
        {
            var file = new FileInfo(RealPath.Of(path));
            if (!claimed.Add(file.FullName))
            {
                throw new StreamDetectException($"{path}: two results would go to this one file. Each recording's seizures, spikes, report and annotations need their own.");
            }

            if (!inputs.Contains(file.FullName) && file is not { Exists: true, Length: > 0 })
            {
                continue;
            }

            if (inputs.Contains(file.FullName) || (Recording.IsRecording(path) && !EdfAnnotationFile.Is(path)) || path.EndsWith(".onnx", StringComparison.OrdinalIgnoreCase))
            {
                throw new StreamDetectException($"{path}: this is a recording or a model, and will not be overwritten. Choose another path.");
            }

            if (!overwriteLabels && (LiesBesideItsRecording(Path.GetFullPath(path)) || LiesBesideItsRecording(file.FullName) || HoldsLabels(path)))
            {
                throw new StreamDetectException($"{path}: this looks like reference labels. Choose another path, or pass --overwrite.");
            }
        }

        bool LiesBesideItsRecording(string path)
        {
            var folder = Path.GetDirectoryName(path)!;
            if (!labelsByFolder.TryGetValue(folder, out var labels))
            {
                labels = labelsByFolder[folder] = Directory.GetFiles(folder)
                    .Where(RecordingFiles.HasRecordingName)
                    .Select(RecordingFiles.EventsPathOf)
                    .ToHashSet(StringComparer.OrdinalIgnoreCase);
            }

            return labels.Contains(path);
        }
    }

    // Every detection that this program writes has a confidence, and people's marks seldom do.
    private static bool HoldsLabels(string path)
    {
        if (EdfAnnotationFile.Is(path))
        {
            return !EdfAnnotationFile.HoldsDetections(path);
        }

        try
        {
            var entries = LabelFile.Read(path);
            return !File.ReadLines(path).First().StartsWith("onset\tduration\teventType", StringComparison.Ordinal)
                || entries[0].Read().Events.Any(row => row.Type != RecordingEvent.Background && row.Confidence is null);
        }
        catch (StreamDetectException)
        {
            // No events file of ours is unreadable, so one with such a name is somebody's work.
            return RecordingFiles.HasEventsName(path) || LabelFile.HasTuhName(path);
        }
    }
}
