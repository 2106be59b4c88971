namespace StreamDetect.Training.Data;

internal static class PatientFolds
{
    public static LabelledRecording[][] Deal(IEnumerable<LabelledRecording> recordings, int folds, Func<LabelledRecording, bool> hasEvent, int seed)
    {
        var patients = recordings.GroupBy(recording => recording.Patient).OrderBy(patient => patient.Key, StringComparer.Ordinal);
        return [.. Deal(patients, folds, patient => patient.Any(hasEvent), patient => patient.First().Dataset, new Random(seed)).Select(fold => fold.SelectMany(patient => patient).ToArray())];
    }

    /// <summary>Deals whole patients into folds, so that each has its share of every dataset and of the patients with events.</summary>
    public static T[][] Deal<T>(IEnumerable<T> patients, int folds, Func<T, bool> hasEvent, Func<T, string> datasetOf, Random random)
    {
        var shuffled = patients.ToArray();
        random.Shuffle(shuffled);
        var deck = shuffled.OrderByDescending(hasEvent).ThenBy(datasetOf, StringComparer.Ordinal).ToArray();
        return [.. Enumerable.Range(0, folds).Select(fold => deck.Where((_, index) => index % folds == fold).ToArray())];
    }
}
