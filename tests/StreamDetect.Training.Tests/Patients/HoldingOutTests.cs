using StreamDetect.Signal;
using StreamDetect.Training.Data;
using StreamDetect.Training.Patients;

namespace StreamDetect.Training.Tests.Patients;

public sealed class HoldingOutTests
{
    [Fact]
    public void Parts_keep_every_recording_once_and_in_order_and_tests_come_after_training()
    {
        var random = new Random(1);
        for (var round = 0; round < 200; round++)
        {
            LabelledRecording[] all = [.. Enumerable.Range(0, random.Next(1, 14)).Select(index => Ward.Recording("a", 20 + index, random.Next(2) == 0 ? [] : [Ward.Seizure(5, 15)]))];
            var seizures = all.Count(one => one.HasSeizure);

            var parts = PatientRecordings.Divide(all, 4);

            Assert.Equal(all, parts.SelectMany(part => part));
            Assert.Equal(Math.Min(4, seizures >= 2 ? seizures : all.Length), parts.Length);
            if (seizures >= 2)
            {
                var (earlier, later) = Assert.Single(AdaptationExperiment.Patients(all));
                Assert.All(parts, part => Assert.Contains(part, one => one.HasSeizure));
                Assert.Equal(all, earlier.Concat(later));
                Assert.Equal(seizures / 2, later.Count(one => one.HasSeizure));
            }
        }
    }

    [Theory]
    [InlineData("SSbbbb", "bbSbbS")]
    [InlineData("SSSbb", "bSSbS")]
    [InlineData("SbSbb", "SbSbb")]
    [InlineData("Sbb", "Sbb")]
    public void Backgrounds_that_all_come_last_are_dealt_among_the_seizures(string given, string dealt)
    {
        LabelledRecording[] all = [.. given.Select(kind => Ward.Recording("a", 20, kind == 'S' ? [Ward.Seizure(5, 15)] : []))];

        Assert.Equal(dealt, string.Concat(PatientRecordings.SpreadBackgrounds(all).Select(one => one.HasSeizure ? 'S' : 'b')));
    }

    [Fact]
    public void A_long_recording_is_cut_between_seizures_that_lie_apart()
    {
        var pieces = PatientRecordings.InOrder([Ward.Recording("a", 600, Ward.Seizure(50, 80), Ward.Seizure(100, 140), Ward.Seizure(400, 450))]);

        Assert.Equal([[50, 100], [100]], pieces.Select(piece => piece.Events.Seizures.Select(seizure => seizure.OnsetSeconds).ToArray()));
        Assert.Equal([300, 300], pieces.Select(piece => piece.Events.RecordingSeconds));
    }

    [Fact]
    public void Recordings_go_by_their_start_and_not_their_name()
    {
        var ordered = PatientRecordings.InOrder([Started("run-10", 9), Started("run-2", 3)]);

        Assert.Equal(["run-2", "run-10"], ordered.Select(one => one.Name));

        static LabelledRecording Started(string name, int day) => Ward.Recording(name, 20) with { Events = new([], 20, new DateTime(2020, 1, day)) };
    }

    [Fact]
    public void Loose_files_are_one_patient_and_two_subjects_are_not()
    {
        PatientRecordings.RequireOnePatient([Ward.Recording("monday", 20), Ward.Recording("tuesday", 20)]);

        Assert.Throws<StreamDetectException>(() => PatientRecordings.RequireOnePatient([Ward.Recording("sub-a", 20), Ward.Recording("sub-b", 20)]));
    }

    [Fact]
    public void No_model_is_judged_on_a_recording_that_it_trained_on()
    {
        var (method, opened) = (new Witness(), new List<(string Name, string[] TrainedOn)>());
        LabelledRecording[] all = [.. "abc".Select(name => Ward.Recording($"{name}", 12, Ward.Seizure(1, 12))).Select(Watched)];

        var comparison = new PatientTraining(method, CardedModel.Shipped(), 1, default).CompareOnHeldOut(all, null, _ => { });

        Assert.Equal(2, comparison.Recordings.Count);
        Assert.Equal(["c after a b", "b after a c"], opened.Select(one => $"{one.Name} after {string.Join(' ', one.TrainedOn)}").Distinct());

        LabelledRecording Watched(LabelledRecording recording) => recording with
        {
            Open = () =>
            {
                opened.Add((recording.Name, method.LastTrainedOn));
                return recording.Open();
            },
        };
    }

    private sealed class Witness : IPatientMethod
    {
        public int MostTrials => 2;

        public string[] LastTrainedOn { get; private set; } = [];

        public CardedModel Train(CardedModel current, IReadOnlyList<LabelledRecording> recordings, int seed, CancellationToken cancellation)
        {
            LastTrainedOn = [.. recordings.Select(one => one.Name)];
            return current;
        }
    }
}
