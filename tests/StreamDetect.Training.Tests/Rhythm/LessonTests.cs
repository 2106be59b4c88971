using StreamDetect.Training.Data;
using StreamDetect.Training.Rhythm;

namespace StreamDetect.Training.Tests.Rhythm;

public sealed class LessonTests
{
    [Fact]
    public void Every_lesson_from_real_eeg_names_its_one_patient_so_a_fold_can_leave_them_out()
    {
        var recordings = LabelledRecording.FindAll([Outside.Shared("data/siena"), Outside.Shared("data/chbmit")]);
        var patientOf = recordings.ToDictionary(recording => recording.Name, recording => recording.Patient);

        var lessons = Lesson.Plan(recordings, new RhythmRecipe(), new Random(1)).Where(lesson => lesson.Recording.Dataset != SimulatedPatients.Dataset).ToArray();

        Assert.Contains(lessons, lesson => lesson.Earlier is not null);
        Assert.Contains(lessons, lesson => lesson.Recording.Dataset == Lesson.Slowed);
        Assert.All(lessons, lesson => Assert.Equal(
            (lesson.Recording.Patient, lesson.Recording.Patient),
            (patientOf[lesson.Recording.Name], patientOf[(lesson.Earlier ?? lesson.Recording).Name])));
    }

    [Fact]
    public void Each_class_of_each_dataset_is_drawn_equally_often_whatever_its_size()
    {
        Bag[] bags = [.. Bags("small", true, 10), .. Bags("small", false, 50), .. Bags("large", false, 5000)];

        var shares = bags.Zip(BagWeights.Of(bags)).GroupBy(pair => (pair.First.Dataset, pair.First.IsSeizure), (_, cell) => cell.Sum(pair => pair.Second));

        Close.Equal([1.0, 1, 1], shares, 1e-9);

        static IEnumerable<Bag> Bags(string dataset, bool isSeizure, int count) =>
            Enumerable.Range(0, count).Select(index => new Bag([], isSeizure ? 5 + (20 * index) : 0, dataset, $"patient {index % 5}", $"recording {index % 10}"));
    }
}
