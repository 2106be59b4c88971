using StreamDetect.CommandLine;
using StreamDetect.Signal;
using StreamDetect.Training.Spikes;
using StreamDetect.Training.Torch;

namespace StreamDetect.Training.Experiments;

/// <summary>Trains every contender at every ratio. Within a seed and a ratio, all share their patients, windows and first weights.</summary>
internal sealed class Comparison(ComparisonPlan plan, IReadOnlyList<Patient> patients, CancellationToken cancellation)
{
    private const int Length = SpikeSettings.WindowSamples;
    private const int NegativeHopSamples = SpikeSettings.RateHz / 4;
    private const int Parts = 3;

    // The band ends at 50 Hz, so a quarter of the rate still holds it.
    private const int Decimation = 4;

    private readonly Dictionary<Example, float[]> windows = [];

    public List<Trial> Run(IReadOnlyList<Contender> contenders)
    {
        if (patients.Count(patient => patient.HasMarks) is var marked and < 2)
        {
            throw new StreamDetectException($"A comparison needs 2 patients with ied marks, and the data has {marked}.");
        }

        // All are drawn first, so that a ratio out of reach fails before any training.
        var cases = Enumerable.Range(1, plan.Seeds).SelectMany(DrawCases).ToList();
        return [.. cases.SelectMany(drawn =>
        {
            var title = $"Seed {drawn.Seed}, 1:{drawn.Ratio}";
            var trials = Terminal.WithProgress(title, progress =>
                contenders.Select((contender, done) => Try(contender, drawn, share => progress((done + share) / contenders.Count))).ToList());
            Terminal.Note($"{title}: F1 {string.Join("; ", trials.Select(trial => $"{trial.Method} {trial.F1:0.00}"))}.");
            return trials;
        })];
    }

    // As in the paper, no negative overlaps a discharge.
    private static Example[] Negatives(IEnumerable<SpikeRecording> recordings) =>
    [
        .. from recording in recordings
           from start in Enumerable.Range(0, ((recording.Samples - Length) / NegativeHopSamples) + 1).Select(hop => hop * NegativeHopSamples)
           where Enumerable.Range(0, (Length / NegativeHopSamples) + 1).All(hop => recording.IsBackground(start + (hop * NegativeHopSamples)))
           select new Example(recording, start + (Length / 2), IsDischarge: false),
    ];

    private IEnumerable<Case> DrawCases(int seed)
    {
        var random = new Random(seed);
        var parts = Patient.Deal(patients, Parts, random).Select(part => part.SelectMany(patient => patient.Recordings).ToArray()).ToArray();
        SpikeRecording[] training = [.. parts.Skip(1).SelectMany(part => part)];
        var (positives, negatives, testNegatives) = (Example.Discharges(training), Negatives(training), Negatives(parts[0]));
        random.Shuffle(positives);
        random.Shuffle(negatives);
        Example[] test = testNegatives.Length > 0
            ? [.. Example.Discharges(parts[0]), .. testNegatives]
            : throw new StreamDetectException("The test patients have no window that is free of discharges.");
        var available = Math.Min(negatives.Length, plan.MostNegatives);
        return plan.Ratios.Select(ratio => Math.Min(positives.Length, available / ratio) is var count and > 0
            ? new Case(seed, ratio, positives[..count], negatives[..(count * ratio)], test)
            : throw new StreamDetectException($"1:{ratio} is out of reach with {available} negative windows to train on."));
    }

    private Trial Try(Contender contender, Case drawn, Action<double> progress)
    {
        var settings = contender.Change(plan.ToSettings(), drawn.Ratio);
        var set = new WindowSet(drawn.Positives, drawn.Negatives, [], Cut);
        TorchRuntime.Start(plan.Threads, drawn.Seed);
        using var network = new ScNetwork(settings.Shape with { WindowSamples = Length / Decimation });
        new EpochLoop(settings, set, new CountingRandom(drawn.Seed)).Run(network, progress, null, cancellation);

        // Every test window is scored, and the negatives are weighted to the ratio that was trained on.
        var scored = set.Score(network, drawn.Test);
        var marks = scored.Labels.Count(label => label);
        var weight = (double)drawn.Ratio * marks / (drawn.Test.Length - marks);
        return new Trial(
            contender.Name, drawn.Ratio, drawn.Seed, drawn.Positives.Length, drawn.Negatives.Length, marks, drawn.Test.Length - marks, scored.FBeta(1, weight), scored.AveragePrecision(weight));
    }

    private float[] Cut(Example example)
    {
        if (!windows.TryGetValue(example, out var window))
        {
            var full = WindowSet.Cut(example);
            windows[example] = window = [.. Enumerable.Range(0, full.Length / Decimation).Select(index => full[index * Decimation])];
        }

        return window;
    }

    private sealed record Case(int Seed, int Ratio, Example[] Positives, Example[] Negatives, Example[] Test);
}
