using MathNet.Numerics.Statistics;
using Onnx;
using StreamDetect.Detection;

namespace StreamDetect.Training.Spikes;

/// <summary>What a channel without a discharge usually scores. A channel that a bed lacks is taken to score that.</summary>
internal static class QuietScore
{
    /// <summary>
    /// The median over the first window of every recording of the patients without marks. Null when there are none, or when the threshold
    /// was itself measured on fewer channels than are pooled.
    /// </summary>
    public static double? Of(ModelProto graph, ModelCard card, IReadOnlyList<Patient> patients)
    {
        float[][] windows =
        [
            .. from patient in patients
               where !patient.HasMarks
               from recording in patient.Recordings
               from channel in recording.Channels
               select Array.ConvertAll(channel[..SpikeSettings.WindowSamples], sample => (float)sample),
        ];
        if (windows.Length == 0 || patients.SelectMany(patient => patient.Recordings).Any(recording => recording.Channels.Length < SpikeSettings.PooledChannels))
        {
            return null;
        }

        using var model = new TrainedModel(graph).Load(card with { Spike = SpikeSettings.Rule(0.5) });
        return Math.Round(windows.SelectMany(Score).Median(), 6);

        float[] Score(float[] window)
        {
            var scores = new float[model.Steps];
            Signal.ZScore.Apply(window);
            model.Score(window, 1, scores);
            return scores;
        }
    }
}
