using StreamDetect.Recordings;
using StreamDetect.Signal;
using StreamDetect.Training.Data;

namespace StreamDetect.Training.Tests;

/// <summary>Made-up patients: noise on two channels, and a seizure is a 5 Hz wave on C4-P4.</summary>
internal static class Ward
{
    public const int RateHz = 128;

    public static RecordingEvent Seizure(double from, double to) => new(from, to - from, RecordingEvent.Seizure);

    public static LabelledRecording Recording(string patient, int seconds, params RecordingEvent[] events) =>
        new(patient, "ward", patient, new EventsFile(events, seconds), () => new Source(["C3-P3", "C4-P4"], seconds, events, patient.Sum(letter => letter)));

    public static LabelledRecording WithChannels(this LabelledRecording recording, params string[] labels) =>
        recording with { Open = () => new Source(labels, (int)recording.Events.RecordingSeconds!, recording.Events.Events, 1) };

    /// <summary>Each has a seizure from 60 to 120 s of 120.</summary>
    public static LabelledRecording[] Patients(string dataset, params string[] names) =>
        [.. names.Select(name => Recording(name, 120, Seizure(60, 120)) with { Dataset = dataset })];

    public static void Write(ScratchFolder scratch, IEnumerable<LabelledRecording> recordings)
    {
        foreach (var recording in recordings)
        {
            using var source = recording.Open();
            var stem = scratch.PathOf($"data/{recording.Dataset}/sub-{recording.Patient}/sub-{recording.Patient}");
            EdfWriter.Write($"{stem}_eeg.edf", source);
            recording.Events.Write($"{stem}_events.tsv");
        }
    }

    private sealed class Source(string[] labels, int seconds, IReadOnlyList<RecordingEvent> events, int seed) : IEegSource
    {
        private readonly Random noise = new(seed);
        private int next;

        public SignalLayout Layout { get; } = new(labels, RateHz);

        public TimeSpan? Duration => TimeSpan.FromSeconds(seconds);

        public void Dispose()
        {
        }

        public EegBlock Read(Span<float> frames)
        {
            var block = new EegBlock(Math.Min(frames.Length / labels.Length, (seconds * RateHz) - next), Layout.TimeOf(next), false);
            for (var frame = 0; frame < block.Frames; frame++)
            {
                var now = (double)next++ / RateHz;
                var wave = events.Any(row => row.IsSeizure && row.OnsetSeconds <= now && now < row.EndSeconds) ? 150 * Math.Sin(Math.Tau * 5 * now) : 0;
                for (var channel = 0; channel < labels.Length; channel++)
                {
                    frames[(frame * labels.Length) + channel] = (float)((40 * (noise.NextDouble() - 0.5)) + (labels[channel] == "C4-P4" ? wave : 0));
                }
            }

            return block;
        }
    }
}
