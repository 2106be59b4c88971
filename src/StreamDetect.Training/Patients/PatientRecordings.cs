using StreamDetect.Recordings;
using StreamDetect.Signal;
using StreamDetect.Training.Data;

namespace StreamDetect.Training.Patients;

/// <summary>Orders one patient's recordings, and divides them so that some can be held out.</summary>
internal static class PatientRecordings
{
    // An alarm this long after a seizure's end still belongs to it.
    private const double AftermathSeconds = 60;
    private const double LeastLeadInSeconds = 30;

    public static void RequireOnePatient(IEnumerable<LabelledRecording> recordings)
    {
        // A loose file is given its own name as its patient, which says nothing of whose it is.
        string[] named =
        [
            .. recordings.Where(one => one.Patient.StartsWith("sub-", StringComparison.Ordinal) || one.Patient != Path.GetFileNameWithoutExtension(one.Name))
                .Select(one => one.Patient).Distinct(),
        ];
        if (named.Length > 1)
        {
            throw new StreamDetectException(
                $"A patient's model learns from one patient, and the data holds {named.Length}, such as {named[0]} and {named[1]}. Name that patient's own folders.");
        }
    }

    /// <summary>By their starts where all have one, and otherwise as they were found. A recording is cut between seizures that lie well apart.</summary>
    public static List<LabelledRecording> InOrder(IReadOnlyList<LabelledRecording> recordings) =>
        [.. (recordings.All(one => one.Events.Start is not null) ? recordings.OrderBy(one => one.Events.Start) : recordings.AsEnumerable()).SelectMany(CutBetweenSeizures)];

    /// <summary>
    /// Runs of recordings, each ending with a seizure, and the last taking what follows it. With fewer than two seizures each recording is a run.
    /// Neighbouring runs are joined until there are at most <paramref name="most"/>.
    /// </summary>
    public static LabelledRecording[][] Divide(IReadOnlyList<LabelledRecording> ordered, int most)
    {
        var seizures = ordered.Count(one => one.HasSeizure);
        var (runs, passed) = (seizures >= 2 ? seizures : ordered.Count, 0);
        return [.. ordered.GroupBy(one => Math.Min(seizures < 2 || one.HasSeizure ? passed++ : passed, runs - 1) * Math.Min(most, runs) / runs, (_, run) => run.ToArray())];
    }

    /// <summary>Backgrounds that all follow the last seizure are dealt among the seizures, or holding out the last part would leave none to learn from.</summary>
    public static IReadOnlyList<LabelledRecording> SpreadBackgrounds(IReadOnlyList<LabelledRecording> ordered)
    {
        var seizures = ordered.TakeWhile(one => one.HasSeizure).Count();
        var backgrounds = ordered.Count - seizures;
        return seizures < 2 || backgrounds < 2 || ordered.Skip(seizures).Any(one => one.HasSeizure)
            ? ordered
            : [.. ordered.Index().OrderBy(one => one.Index < seizures ? (one.Index + 1.0) / seizures : (one.Index - seizures + 0.5) / backgrounds).Select(one => one.Item)];
    }

    private static IEnumerable<LabelledRecording> CutBetweenSeizures(LabelledRecording recording)
    {
        RecordingEvent[] seizures = [.. recording.Events.Seizures.OrderBy(seizure => seizure.OnsetSeconds)];
        double[] cuts =
        [
            .. seizures.Index().Skip(1)
                .Select(next => (Calm: seizures[..next.Index].Max(earlier => earlier.EndSeconds) + AftermathSeconds, Onset: next.Item.OnsetSeconds))
                .Where(gap => gap.Onset - gap.Calm >= LeastLeadInSeconds)
                .Select(gap => Math.Round(Math.Min((gap.Calm + gap.Onset) / 2, gap.Onset - LeastLeadInSeconds))),
        ];
        if (cuts.Length == 0)
        {
            return [recording];
        }

        using var source = recording.Open();
        return [.. cuts.Prepend(0).Zip(cuts.Append(source.Duration!.Value.TotalSeconds), Piece)];

        LabelledRecording Piece(double from, double to)
        {
            var piece = recording.Between(from, to);
            var inside = piece.Events.Events.Where(row => row.EndSeconds > 0 && row.OnsetSeconds < to - from)
                .Select(row => row.OnsetSeconds >= 0 ? row : row with { OnsetSeconds = 0, DurationSeconds = row.EndSeconds });
            return piece with { Name = $"{recording.Name} from {from} s", Events = new EventsFile([.. inside], to - from) };
        }
    }
}
