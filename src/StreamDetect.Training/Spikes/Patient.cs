using StreamDetect.Detection;
using StreamDetect.Training.Data;

namespace StreamDetect.Training.Spikes;

/// <summary>All of one person's recordings. Data is only ever split between patients.</summary>
internal sealed record Patient(string DatasetName, IReadOnlyList<LabelledEeg> Files, IReadOnlyList<SpikeRecording> Recordings)
{
    public bool HasMarks => Recordings.Any(recording => recording.Marks.Length > 0);

    public static List<Patient> Load(IEnumerable<string> folders, ModelInput input, Action<double> progress, CancellationToken cancellation)
    {
        var people = LabelledRecording.FindAll(folders).GroupBy(file => (file.Dataset, file.Patient)).ToList();
        return [.. people.Select((own, done) =>
        {
            cancellation.ThrowIfCancellationRequested();
            progress((double)done / people.Count);
            return Of([.. own.Select(LabelledEeg.Of)], input);
        })];
    }

    private static Patient Of(LabelledEeg[] files, ModelInput input) => new(files[0].DatasetName, files, [.. files.SelectMany(file => SpikeRecordingReader.ReadAs(input, file))]);

    public static Patient[][] Deal(IEnumerable<Patient> patients, int parts, Random random) =>
        PatientFolds.Deal(patients, parts, patient => patient.HasMarks, patient => patient.DatasetName, random);
}
