using StreamDetect.Training.Data;

namespace StreamDetect.Training.Rhythm;

/// <summary>One pass over a recording. Everything in it is of one patient, so leaving a patient out leaves no trace of them.</summary>
/// <param name="Recording">What is learnt from.</param>
/// <param name="Earlier">
/// EEG that only fills the memory first. It stands for the minutes before, without the step that joining two recordings would make.
/// </param>
internal sealed record Lesson(LabelledRecording Recording, LabelledRecording? Earlier = null)
{
    /// <summary>The dataset of real EEG that was made to look asleep.</summary>
    public const string Slowed = "slowed";

    private const double EarlierSeconds = 60;
    private const double AlteredSeconds = 120;

    private static readonly double[] Stretches = [0.8, 0.9, 1.1, 1.25];

    public static bool IsContrived(string dataset) => dataset is SimulatedPatients.Dataset or Slowed;

    public static List<Lesson> Plan(IReadOnlyList<LabelledRecording> recordings, RhythmRecipe recipe, Random random)
    {
        List<Lesson> lessons = [.. recordings.Select(recording => new Lesson(recording))];
        var patients = recordings.GroupBy(recording => (recording.Dataset, recording.Patient), (_, own) => own.ToArray()).ToArray();
        if (recipe.VariesRecordings)
        {
            lessons.AddRange(patients.SelectMany(own => own.SelectMany(recording => Vary(recording, own, random))));
        }

        if (recipe.SimulatedPatients > 0)
        {
            // Healthy alpha at half speed would be the very image of a temporal seizure, so only patients' backgrounds are slowed.
            lessons.AddRange(patients.Where(own => own.Any(recording => recording.HasSeizure)).SelectMany(own => own.SelectMany(recording => Slow(recording, random))));
            (Func<Random, LabelledRecording> Make, int Times)[] kinds = [(SimulatedPatients.Seizing, 1), (SimulatedPatients.Sleeper, 2), (SimulatedPatients.Troubled, 4)];
            lessons.AddRange(kinds.SelectMany(kind => Enumerable.Range(0, kind.Times * recipe.SimulatedPatients).Select(_ => new Lesson(kind.Make(random)))));
        }

        return lessons;
    }

    private static IEnumerable<Lesson> Vary(LabelledRecording recording, LabelledRecording[] ofPatient, Random random)
    {
        LabelledRecording[] calm = [.. ofPatient.Where(other => other != recording && CalmSeconds(other) >= EarlierSeconds / 2)];
        foreach (var factor in recording.HasSeizure ? Stretches : random.GetItems(Stretches, 1))
        {
            var earlier = calm.Length > 0 && random.Next(3) == 0 ? calm[random.Next(calm.Length)] : null;
            yield return new Lesson(recording.Stretched(factor), earlier?.Between(0, Math.Min(EarlierSeconds, CalmSeconds(earlier))).Stretched(factor));
        }

        // The electrodes go on shortly before the onset, or after it.
        foreach (var seizure in recording.Events.Seizures.Where(seizure => seizure.OnsetSeconds > 0).SelectMany(seizure => new[] { seizure, seizure }))
        {
            yield return new Lesson(recording.Between(Math.Max(0, seizure.OnsetSeconds + random.Next(-50, 15)), seizure.EndSeconds));
        }
    }

    /// <summary>Taught on simulated sleep alone, a network learns to tell the simulator and not the sleep.</summary>
    private static IEnumerable<Lesson> Slow(LabelledRecording recording, Random random)
    {
        var seconds = Math.Min(CalmSeconds(recording), Math.Min(AlteredSeconds, recording.Events.RecordingSeconds ?? AlteredSeconds));
        var calm = recording.Between(0, seconds) with { Dataset = Slowed };
        return seconds < EarlierSeconds / 3 ? [] :
        [
            new(calm.Stretched(2)),
            .. ((double[])[1, 1.25, 1.5]).Select(factor => new Lesson(calm.Stretched(factor).WithAdded(SimulatedPatients.SleepPlan(random, seconds * factor)))),
        ];
    }

    private static double CalmSeconds(LabelledRecording recording) => recording.Events.Seizures.Select(seizure => seizure.OnsetSeconds - 5).DefaultIfEmpty(double.MaxValue).Min();
}
