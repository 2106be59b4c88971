using StreamDetect.Signal;
using StreamDetect.Training.Data;
using StreamDetect.Training.Evaluation;
using StreamDetect.Training.Seizures;

namespace StreamDetect.Training.Tests.Evaluation;

public sealed class CrossValidationTests
{
    private readonly List<IReadOnlySet<string>> heldOut = [];
    private readonly CancellationToken cancellation = TestContext.Current.CancellationToken;

    [Fact]
    public void Each_patient_is_scored_once_by_a_model_that_was_trained_without_them()
    {
        var folds = CrossValidation.Deal(Ward.Patients("ward", "a", "b", "c", "d", "e"), 3, seed: 1);

        var validation = CrossValidation.Run(WatchedMethod(), folds, _ => { }, cancellation);

        Assert.Equal(["a", "b", "c", "d", "e"], validation.Patients.Select(one => one.Patient).Order());
        Assert.Equal(validation.Folds.Select(fold => fold.Select(one => one.Patient).Order()), heldOut.Select(patients => patients.Order()));
        Assert.All(validation.At(0.5), one => Assert.Equal((1, 0), (one.Outcome.Alarms.Found, one.Outcome.Alarms.FalseAlarms)));
    }

    [Fact]
    public void A_folds_own_false_alarms_never_move_its_threshold()
    {
        var validation = new CrossValidation([[Sweeps.Of(index => index < 150 ? 9 : 0)], [Sweeps.Of(index => index < 70 ? 9 : 0)]]);

        var outcomes = validation.At(0.5);

        Assert.Equal([(Thresholds.All[75], 9), (Thresholds.All[155], 0)], outcomes.Select(one => (one.Threshold, one.Outcome.Alarms.FalseAlarms)));
    }

    [Fact]
    public void Across_datasets_a_patient_of_the_tested_set_has_no_part_in_any_model_or_threshold()
    {
        LabelledRecording[] recordings = [.. Ward.Patients("here", "a", "b", "both"), .. Ward.Patients("there", "x", "both")];

        var transfer = DatasetTransfer.Run(WatchedMethod(), recordings, "there", 5, 1, _ => { }, cancellation);

        Assert.Equal(3, heldOut.Count);
        Assert.All(heldOut, patients => Assert.True(patients.IsSupersetOf(["x", "both"])));
        Assert.Equal(["a", "b"], transfer.Inside.Patients.Select(one => one.Patient).Order());
        Assert.Equal([("there", "x"), ("there", "both")], transfer.At(0.5).Select(one => (one.Dataset, one.Patient)));
        Assert.Equal(Thresholds.All[Thresholds.Choose(transfer.Inside.Patients, 0.5)], transfer.At(0.5)[0].Threshold);
    }

    [Fact]
    public void One_patient_with_seizures_is_too_few() =>
        Assert.Contains("has 1", Assert.Throws<StreamDetectException>(() => CrossValidation.Deal([.. Ward.Patients("ward", "a"), Ward.Recording("b", 60)], 5, 1)).Message, StringComparison.Ordinal);

    private PreparedMethod WatchedMethod()
    {
        var method = new LineLengthMethod().Prepare([], 1, _ => { }, cancellation);
        return method with
        {
            Train = (patients, progress) =>
            {
                heldOut.Add(patients);
                return method.Train(patients, progress);
            },
        };
    }
}
