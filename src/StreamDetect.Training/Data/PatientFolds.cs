namespace StreamDetect.Training.Data;

internal static class PatientFolds
{
    /// <summary>Deals whole patients into folds, so that each has its share of every dataset and of the patients with events.</summary>
    public static LabelledRecording[][] Deal(IEnumerable<LabelledRecording> recordings, int folds, Func<LabelledRecording, bool> hasEvent, int seed)
    {
        var patients = recordings.GroupBy(recording => recording.Patient).OrderBy(patient => patient.Key, StringComparer.Ordinal).ToArray();
        new Random(seed).Shuffle(patients);
        var deck = patients.OrderByDescending(patient => patient.Any(hasEvent)).ThenBy(patient => patient.First().Dataset, StringComparer.Ordinal).ToArray();
        return [.. Enumerable.Range(0, folds).Select(fold => deck.Where((_, index) => index % folds == fold).SelectMany(patient => patient).ToArray())];
    }
}
