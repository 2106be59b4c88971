using CsCheck;
using StreamDetect.Training.Data;

namespace StreamDetect.Training.Tests.Data;

public sealed class SamplingTests
{
    [Fact]
    public void A_reservoir_makes_only_the_items_that_enter_it()
    {
        var (reservoir, made) = (new Reservoir<double>(2), 0);

        foreach (var rank in new[] { 0.5, 0.7, 0.9, 0.1, 0.6 })
        {
            reservoir.Offer(rank, () => ++made);
        }

        Assert.Equal([3, 1], reservoir.Items);
    }

    [Fact]
    public void A_reservoir_keeps_the_lowest_ranks_in_any_order_of_offers() => Gen.Select(Gen.Double.Unit.Array[0, 50], Gen.Int[1, 20]).Seeded().Sample(
        (ranks, capacity) =>
        {
            var reservoir = new Reservoir<double>(capacity);
            Array.ForEach(ranks, rank => reservoir.Offer(rank, () => rank));
            Assert.Equal(ranks.Order().Take(capacity), reservoir.Items);
        },
        threads: 1);

    [Fact]
    public void Folds_hold_whole_patients_and_even_shares_of_those_with_seizures() => Gen.Select(Gen.Int[0, 20].Array[1, 60], Gen.Int[2, 6], Gen.Int[0, 99]).Seeded().Sample(
        (patients, count, seed) =>
        {
            LabelledRecording[] recordings =
                [.. patients.Select((patient, index) => Ward.Recording($"{patient}", 60, index % 3 == 0 ? [Ward.Seizure(0, 9)] : []) with { Name = $"{index}", Dataset = $"{index % 2}" })];

            var folds = PatientFolds.Deal(recordings, count, recording => recording.HasSeizure, seed);

            Assert.Equal(recordings.Select(one => one.Name).Order(), folds.SelectMany(fold => fold).Select(one => one.Name).Order());
            Assert.Distinct(folds.SelectMany(fold => fold.Select(one => one.Patient).Distinct()));
            var seizing = folds.Select(fold => fold.Where(one => one.HasSeizure).DistinctBy(one => one.Patient).Count()).ToArray();
            Assert.InRange(seizing.Max() - seizing.Min(), 0, 1);
        },
        threads: 1);

    [Fact]
    public void The_seed_alone_decides_the_folds()
    {
        var recordings = Ward.Patients("ward", [.. Enumerable.Range(0, 12).Select(index => $"{index}")]);

        Assert.Equal(FirstFold(recordings, 1), FirstFold(Enumerable.Reverse(recordings), 1));
        Assert.NotEqual(FirstFold(recordings, 1), FirstFold(recordings, 2));

        static string[] FirstFold(IEnumerable<LabelledRecording> all, int seed) => [.. PatientFolds.Deal(all, 3, _ => true, seed)[0].Select(one => one.Patient)];
    }
}
