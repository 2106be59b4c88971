using StreamDetect.CommandLine;
using StreamDetect.Detection;
using StreamDetect.Training.Data;

namespace StreamDetect.Training.Evaluation;

/// <summary>A recording that a model cannot run on. It teaches nothing, its seizures count as missed, and its hours raise no alarm.</summary>
internal sealed record UnscoredRecording(string Recording, string Dataset, int Seizures, string Reason)
{
    /// <summary>Also warns of each.</summary>
    public static List<UnscoredRecording> Find(string method, ModelInput input, IEnumerable<LabelledRecording> recordings)
    {
        var unscored = new List<UnscoredRecording>();
        foreach (var recording in recordings)
        {
            using var source = recording.Open();
            if (input.WhyUnusable(source.Layout) is { } reason)
            {
                Terminal.Warn($"{recording.Name}: {method} cannot run, so it counts as a recording without detections: {reason}");
                unscored.Add(new UnscoredRecording(recording.Name, recording.Dataset, recording.Events.Seizures.Count(), reason));
            }
        }

        return unscored;
    }
}
