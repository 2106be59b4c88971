using StreamDetect.Training.Data;

namespace StreamDetect.Training.Patients;

/// <summary>One way to make a patient's own seizure model.</summary>
internal interface IPatientMethod
{
    /// <summary>How many parts of the EEG are held out in turn, the latest first. Each costs one more training.</summary>
    int MostTrials { get; }

    /// <param name="current">The model that the patient has now.</param>
    /// <param name="recordings">Of one patient, in order of time.</param>
    /// <param name="seed">Decides every draw.</param>
    /// <param name="cancellation">Stops the training.</param>
    /// <returns>The graph, and a card with its input, rule and limits. Sensitivity names that the card lacks get its threshold.</returns>
    /// <exception cref="Signal.StreamDetectException">These recordings are too little to learn from.</exception>
    CardedModel Train(CardedModel current, IReadOnlyList<LabelledRecording> recordings, int seed, CancellationToken cancellation);
}
