using StreamDetect.Detection;
using StreamDetect.Signal;
using StreamDetect.Training.Data;

namespace StreamDetect.Training.Spikes;

/// <summary>All of one person's recordings. Data is only ever split between patients.</summary>
internal sealed record Patient(string DatasetName, IReadOnlyList<LabelledRecording> Files, IReadOnlyList<SpikeRecording> Recordings)
{
    public bool HasMarks => Recordings.Any(recording => recording.Marks.Length > 0);

    public static List<Patient> Load(IEnumerable<string> folders, ChannelMap map, ModelInput input, Action<double> progress, CancellationToken cancellation, BadFiles? bad = null)
    {
        var people = LabelledRecording.FindAll(folders, bad, map).GroupBy(file => (file.Dataset, file.Patient)).ToList();
        return [.. people.Select((own, done) =>
        {
            cancellation.ThrowIfCancellationRequested();
            progress((double)done / people.Count);
            var read = BadFiles.Skip(bad, own, file => (File: file, Stretches: SpikeRecordingReader.Read(input, file))).ToArray();
            return new Patient(own.Key.Dataset, [.. read.Select(one => one.File)], [.. read.SelectMany(one => one.Stretches)]);
        }).Where(patient => patient.Files.Count > 0)];
    }

    public static Patient[][] Deal(IEnumerable<Patient> patients, int parts, Random random) =>
        PatientFolds.Deal(patients, parts, patient => patient.HasMarks, patient => patient.DatasetName, random);
}
