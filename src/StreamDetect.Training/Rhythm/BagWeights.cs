using StreamDetect.Training.Data;

namespace StreamDetect.Training.Rhythm;

/// <summary>
/// How often each bag is drawn. Every class of every dataset gets a like share, so knowing the dataset tells little about the class.
/// Within one, a long recording or a much recorded patient counts by the root of its size.
/// </summary>
internal static class BagWeights
{
    // A dataset of fewer patients gets a smaller share.
    private const double PatientsForFullShare = 5;
    private const double SimulatedSeizureShare = 0.3;

    public static double[] Of(IReadOnlyList<Bag> bags)
    {
        // A seizure's first minute counts most: that is when an alarm is of use.
        double[] weights = [.. bags.Select(bag => 60 / Math.Max(60, bag.SecondsIntoSeizure))];
        Share(bag => (bag.Dataset, bag.IsSeizure, bag.Recording), (_, total) => Math.Sqrt(total));
        Share(bag => (bag.Dataset, bag.IsSeizure, bag.Patient), (_, total) => Math.Sqrt(total));
        Share(bag => (bag.Dataset, bag.IsSeizure, ""), (cell, _) => cell[0] is { Dataset: SimulatedPatients.Dataset, IsSeizure: true }
            ? SimulatedSeizureShare
            : Math.Min(1, cell.DistinctBy(bag => bag.Patient).Count() / PatientsForFullShare));
        return weights;

        void Share(Func<Bag, (string, bool, string)> key, Func<Bag[], double, double> newTotal)
        {
            foreach (var group in Enumerable.Range(0, bags.Count).GroupBy(index => key(bags[index])))
            {
                var total = group.Sum(index => weights[index]);
                var factor = newTotal([.. group.Select(index => bags[index])], total) / total;
                foreach (var index in group)
                {
                    weights[index] *= factor;
                }
            }
        }
    }
}
