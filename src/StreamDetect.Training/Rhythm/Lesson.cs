using StreamDetect.Training.Data;

namespace StreamDetect.Training.Rhythm;

/// <summary>One pass over a recording. Everything in it is of one patient, so leaving a patient out leaves no trace of them.</summary>
/// <param name="Recording">What is learnt from.</param>
/// <param name="Earlier">
/// EEG that only fills the memory first. It stands for the minutes before, without the step that joining two recordings would make.
/// </param>
internal sealed record Lesson(LabelledRecording Recording, LabelledRecording? Earlier = null)
{
    private const double EarlierSeconds = 60;
    private const double OverlaidSeconds = 120;

    private static readonly double[][] Stretches = [[0.8, 0.9], [1.1, 1.25]];

    public static List<Lesson> Plan(IReadOnlyList<LabelledRecording> recordings, RhythmRecipe recipe, Random random)
    {
        List<Lesson> lessons = [.. recordings.Select(recording => new Lesson(recording))];
        if (recipe.VariesRecordings)
        {
            lessons.AddRange(recordings.GroupBy(recording => (recording.Dataset, recording.Patient)).SelectMany(own => own.SelectMany(recording => Vary(recording, [.. own], random))));
        }

        if (recipe.SimulatedPatients > 0)
        {
            lessons.AddRange(recordings.SelectMany(recording => Overlay(recording, random)).Select(recording => new Lesson(recording)));
            Func<Random, LabelledRecording>[] kinds = [SimulatedPatients.Sleeper, SimulatedPatients.Troubled, SimulatedPatients.Troubled, SimulatedPatients.Seizing];
            lessons.AddRange(kinds.SelectMany(kind => Enumerable.Range(0, recipe.SimulatedPatients).Select(_ => new Lesson(kind(random)))));
        }

        return lessons;
    }

    private static IEnumerable<Lesson> Vary(LabelledRecording recording, LabelledRecording[] ofPatient, Random random)
    {
        foreach (var factors in Stretches)
        {
            var factor = factors[random.Next(factors.Length)];
            LabelledRecording[] calm = [.. ofPatient.Where(other => other != recording && CalmSeconds(other) >= EarlierSeconds / 2)];
            var earlier = calm.Length > 0 && random.Next(2) == 0 ? calm[random.Next(calm.Length)] : null;
            yield return new Lesson(recording.Stretched(factor), earlier?.Between(0, Math.Min(EarlierSeconds, CalmSeconds(earlier))).Stretched(factor));
        }

        // The electrodes go on shortly before the onset, or after it.
        foreach (var seizure in recording.Events.Seizures.Where(seizure => seizure.OnsetSeconds > 0).SelectMany(seizure => new[] { seizure, seizure }))
        {
            yield return new Lesson(recording.Between(Math.Max(0, seizure.OnsetSeconds + random.Next(-50, 15)), seizure.EndSeconds));
        }
    }

    private static IEnumerable<LabelledRecording> Overlay(LabelledRecording recording, Random random)
    {
        var seconds = Math.Min(OverlaidSeconds, recording.Events.RecordingSeconds ?? OverlaidSeconds);
        var excerpt = recording.Between(0, seconds);
        if (!recording.HasSeizure && random.Next(2) == 0)
        {
            yield return excerpt.WithAdded(SimulatedPatients.SeizurePlan(random, seconds)) with { Dataset = SimulatedPatients.Dataset };
        }
    }

    private static double CalmSeconds(LabelledRecording recording) => recording.Events.Seizures.Select(seizure => seizure.OnsetSeconds - 5).DefaultIfEmpty(double.MaxValue).Min();
}
