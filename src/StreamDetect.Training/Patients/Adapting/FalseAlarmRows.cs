using StreamDetect.Detection;
using StreamDetect.Training.Data;

namespace StreamDetect.Training.Patients.Adapting;

/// <summary>Finds the rows behind a model's detections that the labels call no seizure, at its most sensitive setting.</summary>
internal sealed class FalseAlarmRows : IDetectionListener
{
    // Wider than for other background: muting the edge of a seizure costs more than learning it.
    private const double DoubtBeforeSeconds = 5;
    private const double DoubtAfterSeconds = 60;

    // Smoothing makes a detection out of the windows before it.
    private const int BuildUpSeconds = 4;
    private const float LeastLogOdds = -1;

    private readonly HashSet<long> seconds = [];

    public static IEnumerable<float[]> Find(DetectionModel model, RowReader reader, LabelledRecording recording, int seed, CancellationToken cancellation)
    {
        var detected = new FalseAlarmRows();
        using (var source = recording.Open())
        {
            if (Pipeline.WhyUnusable(model.Card, source.Layout) is null)
            {
                var keenest = model.Card.Seizure!.Sensitivities.OrderBy(named => named.Value).Select(named => named.Key).FirstOrDefault();
                new Pipeline(model, source.Layout, detected, keenest).Run(source, null, cancellation);
            }
        }

        detected.seconds.RemoveWhere(second => !Examples.IsClear(recording.Events, second, DoubtBeforeSeconds, DoubtAfterSeconds));
        var (kept, ranks) = (new Reservoir<float[]>(Examples.MostRows), new Random(seed));
        if (detected.seconds.Count > 0)
        {
            reader.Read(
                recording,
                (end, channels) =>
                {
                    foreach (var (_, row) in channels.Where(one => one.Row[RowReader.LogOdds] > LeastLogOdds && detected.LeadsToDetection(end)))
                    {
                        kept.Offer(ranks.NextDouble(), () => row);
                    }
                },
                cancellation);
        }

        return kept.Items;
    }

    public void OnDetection(SeizureDetection detection) => seconds.Add((long)Math.Round(detection.End.TotalSeconds));

    private bool LeadsToDetection(double end) => Enumerable.Range(0, BuildUpSeconds + 1).Any(ahead => seconds.Contains((long)Math.Round(end) + ahead));
}
