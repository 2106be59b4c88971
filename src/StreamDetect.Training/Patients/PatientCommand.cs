using System.CommandLine;
using StreamDetect.CommandLine;
using StreamDetect.Detection;
using StreamDetect.Signal;
using StreamDetect.Training.Commands;
using StreamDetect.Training.Data;
using StreamDetect.Training.Evaluation;
using StreamDetect.Training.Intracranial;
using StreamDetect.Training.Intracranial.Kaggle;
using StreamDetect.Training.Patients.Adapting;
using StreamDetect.Training.Patients.Daemon;

namespace StreamDetect.Training.Patients;

internal static class PatientCommand
{
    private const string Adapt = "adapt";

    public static Command Create()
    {
        var data = new Argument<string[]>("DATA") { Description = "Folders of one patient's labelled recordings.", Arity = ArgumentArity.ZeroOrMore };
        var current = new Option<string>("--current") { Description = "The model that the patient has now. [default: the bed's, or the shipped one]" };
        var sensitivity = new Option<string>("--sensitivity") { Description = "The current model's setting at which the two are compared." };
        var method = new Option<string>("--method") { Description = "What to train.", DefaultValueFactory = _ => Adapt };
        var seed = NumberOption.Seed();
        var command = new Command("patient", "Trains one patient's own seizure model, and says whether it is better than their current one.") { data, current, sensitivity, method, seed };
        var bed = new BedOptions(command, data);
        var output = new ModelOutputOptions(command);
        var cnn = new CnnOptions(command);
        var methods = new Dictionary<string, Func<ParseResult, IPatientMethod>>
        {
            [Adapt] = call => cnn.FindGiven(call) is { } option ? throw new StreamDetectException($"{option} needs --method cnn.") : new AdaptMethod(),
            ["cnn"] = call => new CnnMethod(cnn.Read(call)),
        };
        method.AcceptOnlyFromAmong([.. methods.Keys]);
        command.SetAction((call, cancellation) => Task.Run(
            async () =>
            {
                var destination = output.Read(call);
                using var clips = bed.IsGiven(call) ? new PassingFolder() : null;
                var fromBed = clips is null ? null : await bed.DownloadAsync(call, clips.Path, cancellation);
                var inUse = (call.GetValue(current) ?? fromBed?.Model) is { } path ? CardedModel.Read(path) : CardedModel.Shipped();
                var bad = new BadFiles();
                var map = call.GetChannelMap() with { Wanted = [.. inUse.Card.Input.ListStoredLabels()] };
                var recordings = KaggleFolder.FindClipsOrRecordings(clips is null ? call.GetRequiredValue(data) : [clips.Path], bad, map);
                var (chosen, setting) = (methods[call.GetRequiredValue(method)](call), call.GetValue(sensitivity) ?? fromBed?.Sensitivity);
                var verdict = Run(chosen, inUse, recordings, setting, call.GetValue(seed), destination with { AdmissionId = fromBed?.AdmissionId }, cancellation);
                if (verdict.IsRecommended && fromBed is not null)
                {
                    Console.WriteLine(bed.AssignCommand(call, fromBed.AdmissionId, destination.Path));
                }

                return bad.ExitCode;
            },
            cancellation));
        return command.WithChannelOptions();
    }

    /// <summary>Writes the model whatever the verdict, and prints the comparison.</summary>
    private static Verdict Run(
        IPatientMethod method, CardedModel current, IReadOnlyList<LabelledRecording> recordings, string? sensitivity, int seed, ModelOutput destination, CancellationToken cancellation)
    {
        PatientRecordings.RequireOnePatient(recordings);

        // A wrong name must fail before the training.
        current.Card.Seizure!.ThresholdFor(sensitivity);
        var ordered = PatientRecordings.InOrder(recordings);
        var training = new PatientTraining(method, current, seed, cancellation);
        var model = training.Train(ordered);
        UnscoredRecording.Find("the new model", model.Card.Input, recordings);
        var comparison = Terminal.WithProgress("Comparing", progress => training.CompareOnHeldOut(ordered, sensitivity, progress));

        // The patient's folder is not named: a card travels further than a patient's name should.
        var card = destination.Complete(PatientTraining.WithVerdict(model.Card, comparison, sensitivity), []);
        DataCredit[] credits = [.. model.Card.TrainingData, .. card.TrainingData, new("patient", "One patient's own labelled EEG", "not for distribution")];
        model.Trained.Write(card with { TrainingData = [.. credits.Distinct()], Limits = [.. card.Limits.Distinct()] }, destination.Path);

        if (comparison.Recordings.Count > 0)
        {
            Console.WriteLine("On EEG that the new model did not train on:");
            Console.WriteLine($"current: {HeadToHead.Describe(comparison.Current)}");
            Console.WriteLine($"new:     {HeadToHead.Describe(comparison.New)}");
        }

        var verdict = comparison.Judge();
        Console.WriteLine(verdict);
        Terminal.Note($"Wrote {destination.Path}.");
        return verdict;
    }
}
