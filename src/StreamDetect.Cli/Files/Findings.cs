using StreamDetect.Detection;
using StreamDetect.Recordings;

namespace StreamDetect.Cli.Files;

/// <summary>What one model found in one recording, and how much of it the model could not see.</summary>
internal sealed class Findings : IDetectionListener
{
    private long windows;
    private long unscoredWindows;
    private int mostUsableChannels;

    public List<SeizureDetection> Detections { get; } = [];

    public List<Spike> Spikes { get; } = [];

    public void OnWindow(in WindowScore window)
    {
        windows++;
        unscoredWindows += float.IsNaN(window.Score) ? 1 : 0;
        mostUsableChannels = Math.Max(mostUsableChannels, window.UsableChannels);
    }

    public void OnDetection(SeizureDetection detection) => Detections.Add(detection);

    public void OnSpike(Spike spike) => Spikes.Add(spike);

    /// <summary>No detection must not pass for no seizure where nothing was analysed.</summary>
    public IEnumerable<string> Warnings(ModelCard card, Recording recording, int channels)
    {
        var window = $"the {card.Input.WindowSeconds:0.###} s window of the model {card.Name}";
        var brief = recording.Segments.Where(segment => segment.DurationSeconds < card.Input.WindowSeconds - 1e-6).ToArray();
        if (windows == 0 && recording.Segments.Count <= 1)
        {
            yield return $"at {recording.Duration.TotalSeconds:0.###} s the recording is shorter than {window}, and was not analysed.";
        }
        else if (brief.Length > 0)
        {
            yield return $"{brief.Sum(segment => segment.DurationSeconds):0.###} s were not analysed, in {Report.Count(brief.Length, "segment")} shorter than {window}.";
        }

        if (unscoredWindows > 0)
        {
            yield return $"the model {card.Name} could not score {unscoredWindows} of {windows} windows: too many channels were flat or railed.";
        }
        else if (windows > 0 && mostUsableChannels < channels)
        {
            yield return $"the model {card.Name} never had more than {mostUsableChannels} of its {channels} channels: the rest were flat or railed.";
        }
    }
}
