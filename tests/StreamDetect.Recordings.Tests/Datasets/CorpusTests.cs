namespace StreamDetect.Recordings.Tests;

public sealed class CorpusTests : IDisposable
{
    private static readonly DateTime Start = new(2016, 1, 1, 23, 59, 55);

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("1.0.0/chb21/chb21_19.edf", "chb01")]
    [InlineData("chb17/chb17a_03.edf", "chb17")]
    [InlineData("1.0.0/PN10/PN10-4.5.6.edf", "PN10")]
    [InlineData("edf/dev/aaaaatvr/s001_2015/01_tcp_ar/aaaaatvr_s001_t000.edf", "aaaaatvr")]
    [InlineData("edf/train/01_tcp_ar/002/00000258/s002_2003_07_21/00000258_s002_t000.edf", "00000258")]
    [InlineData("edf/train/aaaaaaar/aaaaaaar_00000001.edf", "aaaaaaar")]
    [InlineData("edf/eval/032/bckg_032_a_.edf", "032")]
    [InlineData("train/anna/baseline_20240101.edf", "anna")]
    public void A_recording_and_its_detections_have_their_corpus_patient(string path, string patient) =>
        Assert.All([path, RecordingFiles.EventsPathOf(path)], name => Assert.Equal(patient, RecordingFiles.SubjectOf(folder.Root, folder.PathOf(name))));

    [Theory]
    [InlineData("PNO6-1.edf", "PN06-1.edf")]
    [InlineData("PN01.edf", "PN01-1.edf")]
    [InlineData("PN11-.edf", "PN11-1.edf")]
    public void Siena_takes_the_recordings_own_name_and_start(string listed, string name)
    {
        Write(name);
        folder.Write("Seizures-list-PN.txt", $"File name: {listed}\nRegistration start time: 20.59.55\nSeizure start time: 00.00.01\nSeizure end time: 00.00.03");
        var labels = Assert.Single(Dataset.Find(folder.Root, withAbsent: true)).Events!;
        Assert.Equal((6, 2, 10, 2), (labels.Events[0].OnsetSeconds, labels.Events[0].DurationSeconds, labels.RecordingSeconds, labels.Warnings.Count));
    }

    [Fact]
    public void Notes_label_a_recording_only_if_they_name_an_event_and_are_not_our_own()
    {
        Write("a.rec", new(2, 0, "Seizure onset"), new(3, 0, "clinical sz start"), new(7, 0, "seizure end"));
        Write("b.edf", new Annotation(2, 3, "no seizure"));
        Array.ForEach(["c.edf", "d.edf", "e.edf"], name => Write(name));
        WriteBeside("c_annotations.edf", Start.AddSeconds(2), "Seizure");
        WriteBeside("d_annotations.edf", Start, "eyes closed");
        EdfAnnotationFile.WriteDetections(folder.PathOf("e_annotations.edf"), Start, [new(1, 2, "Seizure")]);

        var found = Dataset.Find(folder.Root);

        Assert.Equal(["2-7", null, "3-5", "", null], found.Select(one => one.Events is null ? null : string.Concat(one.Events.Seizures.Select(row => $"{row.OnsetSeconds}-{row.EndSeconds}"))));
        Assert.Contains("no note names a seizure", Assert.Single(found[3].Events!.Warnings));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2500)]
    public void Written_annotations_come_back_with_their_start(int count)
    {
        Annotation[] notes = [.. Enumerable.Range(0, count).Select(i => new Annotation(i + 0.25, i % 2, "Spike"))];
        EdfAnnotationFile.WriteDetections(folder.PathOf("a.edf"), Start.AddSeconds(0.5), notes);
        var read = Recording.Open(folder.PathOf("a.edf"));
        Assert.Equal(notes, read.Annotations);
        Assert.Equal(Start.AddSeconds(0.5), read.Start);
        Assert.Empty(read.Warnings);
    }

    private void Write(string name, params Annotation[] notes)
    {
        using var eeg = new SimulatedEeg(new SimulationPlan { Duration = TimeSpan.FromSeconds(10) });
        EdfWriter.Write(folder.PathOf(name), eeg, Start, notes);
    }

    private void WriteBeside(string name, DateTime start, string text)
    {
        EdfAnnotationFile.WriteDetections(folder.PathOf(name), start, [new(1, 2, text)]);
        File.WriteAllText(folder.PathOf(name), File.ReadAllText(folder.PathOf(name)).Replace("StreamDetect", "SomeReviewer"));
    }
}
