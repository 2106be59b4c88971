using StreamDetect.CommandLine;
using StreamDetect.Signal;
using StreamDetect.Training.Data;

namespace StreamDetect.Training.Patients.Adapting;

/// <summary>Keeps the general model whole, with its rule and thresholds, and joins a <see cref="Lift"/> and a <see cref="Mute"/> to it.</summary>
/// <param name="simulatedSleepers">Twice as many simulated patients have a fault.</param>
internal sealed class AdaptMethod(int simulatedSleepers = 6) : IPatientMethod
{
    private const string Description = "The general model, adapted to one patient's seizure onsets and false alarms.";
    private const string Limit = "Seizures unlike those that it was shown are found as the general model finds them, unless they closely resemble a false alarm that it was shown.";

    private readonly Dictionary<LabelledRecording, Examples> examples = new(ReferenceEqualityComparer.Instance);
    private Start? start;

    public int MostTrials => 4;

    public CardedModel Train(CardedModel current, IReadOnlyList<LabelledRecording> recordings, int seed, CancellationToken cancellation)
    {
        if (start is null || !ReferenceEquals(start.Current, current) || start.Seed != seed)
        {
            examples.Clear();
            start = StartFrom(current, seed, cancellation);
        }

        var (general, input) = (start.Graph, start.General.Card.Input);
        using var reader = new RowReader(general, input);
        Examples[] own = [.. recordings.Select(one => examples.TryGetValue(one, out var known) ? known : examples[one] = Examples.Read(reader, one, seed, cancellation))];
        if (own.All(one => one.Ictal.Count + one.Background.Count == 0))
        {
            throw new StreamDetectException($"There is nothing to learn from: no recording has {input.WindowSeconds} s of labelled EEG on channels that the model can use.");
        }

        var lift = Lift.Fit([.. own.SelectMany(one => one.Onsets)], Sample(own, seed), start.Contrived);
        using var lifted = Join(start, lift, null).Load();
        using var liftedReader = new RowReader(general, input, lift);
        float[][] falseAlarms = [.. recordings.SelectMany(one => FalseAlarmRows.Find(lifted, liftedReader, one, seed, cancellation))];
        return Join(start, lift, Mute.Fit(falseAlarms, own.SelectMany(one => one.Ictal.Concat(one.Onsets.SelectMany(rows => rows))), start.Contrived));
    }

    private static CardedModel Join(Start start, Lift? lift, Mute? mute) => new(
        new TrainedModel(start.Graph.Join(1, (graph, values) =>
        {
            var lifted = lift?.AddTo(graph, values) ?? values.Guarded;
            return graph.Node("Sigmoid", [mute?.AddTo(graph, values, lifted) ?? lifted]);
        })),
        start.General.Card with { Description = Description, Results = [], Limits = [Limit, .. start.General.Card.Limits] });

    private static float[][] Sample(IEnumerable<Examples> examples, int seed)
    {
        float[][] rows = [.. examples.SelectMany(one => one.Background)];
        new Random(seed).Shuffle(rows);
        return [.. rows.Take(Examples.MostRows)];
    }

    private Start StartFrom(CardedModel current, int seed, CancellationToken cancellation)
    {
        var (general, graph) = (current, GeneralGraph.Of(current.Trained.Graph));
        if (graph is null)
        {
            Terminal.Warn("The current model is not of the shipped kind, so the shipped one is adapted. The result is still compared with the current model.");
            general = CardedModel.Shipped();
            graph = GeneralGraph.Of(general.Trained.Graph) ?? throw new StreamDetectException("The seizure model beside this program is not of a kind that can be adapted.");
        }

        using var reader = new RowReader(graph, general.Card.Input);
        var random = new Random(seed);
        var simulated = Enumerable.Range(0, 3 * simulatedSleepers).Select(index => index % 3 == 0 ? SimulatedPatients.Sleeper(random) : SimulatedPatients.Troubled(random));
        return new(current, seed, general, graph, Sample(simulated.Select(one => Examples.Read(reader, one, seed, cancellation)), seed));
    }

    /// <summary>What every training from one model shares.</summary>
    private sealed record Start(CardedModel Current, int Seed, CardedModel General, GeneralGraph Graph, float[][] Contrived);
}
