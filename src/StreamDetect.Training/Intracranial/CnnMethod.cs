using StreamDetect.Detection;
using StreamDetect.Training.Data;
using StreamDetect.Training.Patients;

namespace StreamDetect.Training.Intracranial;

/// <summary>Trains a CNN from nothing on one patient's clips. It takes nothing from their current model.</summary>
internal sealed class CnnMethod(CnnSettings settings) : IPatientMethod
{
    public int MostTrials => 1;

    public CardedModel Train(CardedModel current, IReadOnlyList<LabelledRecording> recordings, int seed, CancellationToken cancellation)
    {
        var set = ClipSet.Read(recordings, seed, cancellation);
        using var trained = TrainedCnn.Train(set.Input, set.Clips, settings, seed, _ => { }, cancellation);
        var card = new ModelCard
        {
            Name = "patient-cnn",
            Task = ModelTask.Seizure,
            Description = "One patient's own CNN on clips of 1 s, after Wiszniewski and others, 'Detection of epileptic seizures with the use of convolutional neural networks'.",
            Input = set.Input,
            Seizure = new SeizureRule { Threshold = ClipTask.Seizure.ChooseThreshold(trained.Validation) },
            Limits =
            [
                "It holds for one patient, with these channels and this reference.",
                "Each second is judged alone, at the threshold of best sensitivity + specificity. Even 99% specificity is 36 false seconds an hour.",
                .. set.Seizures == 1 ? ["With only one seizure, the threshold comes from the clips that it learnt."] : Array.Empty<string>(),
            ],
        };
        return new CardedModel(new TrainedModel(trained.Network.Export()), card);
    }
}
