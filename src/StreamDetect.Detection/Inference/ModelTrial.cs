using StreamDetect.Recordings;
using StreamDetect.Signal;

namespace StreamDetect.Detection;

/// <summary>Runs a model through the whole pipeline on simulated EEG. It shows that the model works, and not that it is any good.</summary>
public sealed class ModelTrial : IDetectionListener
{
    private const double SecondsOfWindows = 20;

    private bool hasScored;

    private ModelTrial()
    {
    }

    /// <exception cref="StreamDetectException">It failed.</exception>
    public static void Run(DetectionModel model)
    {
        var input = model.Card.Input;
        var seizure = new PlannedEvent(ActivityKind.GeneralisedSeizure, TimeSpan.FromSeconds(input.WindowSeconds + 2), TimeSpan.FromSeconds(15));
        using var eeg = new SimulatedEeg(new() { Duration = TimeSpan.FromSeconds(input.WindowSeconds + SecondsOfWindows), Events = [seizure] });

        // A montage may need electrodes that the simulator lacks, so each of its channels gets some pair of those that it has.
        var layout = new SignalLayout(Montage.Parse(input.Montage).Channels, eeg.Layout.RateHz);
        var (electrodes, channels) = (new float[eeg.Layout.Labels.Count], new float[layout.Labels.Count]);
        var trial = new ModelTrial();
        try
        {
            var pipeline = new Pipeline(model, layout, trial);
            while (eeg.Read(electrodes).Frames > 0)
            {
                for (var channel = 0; channel < channels.Length; channel++)
                {
                    channels[channel] = electrodes[channel % electrodes.Length] - electrodes[(channel + 1) % electrodes.Length];
                }

                pipeline.Push(channels);
            }

            pipeline.Finish();
        }
        catch (Exception fault)
        {
            throw new StreamDetectException($"it fails on simulated EEG: {fault.Message}", fault);
        }

        if (!trial.hasScored)
        {
            throw new StreamDetectException("it gives no score on simulated EEG");
        }
    }

    public void OnWindow(in WindowScore window) => hasScored |= float.IsFinite(window.Score);
}
