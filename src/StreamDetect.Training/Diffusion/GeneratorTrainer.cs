using MathNet.Numerics.Statistics;
using StreamDetect.Signal;
using StreamDetect.Training.Discharges;
using static TorchSharp.torch;

namespace StreamDetect.Training.Diffusion;

/// <summary>Trains EEGWave on the squared error of its noise estimate, at steps drawn evenly.</summary>
internal static class GeneratorTrainer
{
    private const double WarmUpShare = 0.03;

    /// <param name="discharges">Windows of one event type. The card lists their patients.</param>
    public static Generator Train(GeneratorSettings settings, DischargeWindow[] discharges, int seed, Action<double> progress, CancellationToken cancellation)
    {
        var length = discharges[0].Samples.Length;
        var peak = discharges.Select(window => window.Samples.Max(Math.Abs)).Quantile(0.9);
        PatientName[] patients = [.. discharges.Select(PatientName.Of).Distinct()];
        var card = new GeneratorCard(GeneratorCard.CurrentFormatVersion, discharges[0].EventType, DischargeWindows.Input.RateHz, length, peak, LinearBetas.Usual, settings, seed, patients);
        var (schedule, random) = (new NoiseSchedule(card.Schedule), new Random(seed));
        manual_seed(seed);
        using var network = new WaveNetwork(settings.ToShape());
        using var adam = optim.Adam(network.Weights.Values, settings.LearningRate);
        for (var update = 0; update < settings.Updates; update++)
        {
            cancellation.ThrowIfCancellationRequested();
            using var scope = NewDisposeScope();
            var done = (update + 0.5) / settings.Updates;
            adam.ParamGroups.Single().LearningRate = settings.LearningRate * Math.Min(done / WarmUpShare, Math.Min(1, 2 * (1 - done)));
            adam.zero_grad();
            var loss = Loss(network, schedule, random.GetItems(discharges, settings.BatchSize), random);
            if (!float.IsFinite(loss.item<float>()))
            {
                throw new StreamDetectException($"The {card.EventType} generator's training diverged at update {update + 1}. Try another seed or size.");
            }

            loss.backward();
            nn.utils.clip_grad_norm_(network.Weights.Values, 1);
            adam.step();
            progress(done);
        }

        return new Generator(WaveGraph.Export(network, length), card);
    }

    private static Tensor Loss(WaveNetwork network, NoiseSchedule schedule, DischargeWindow[] batch, Random random)
    {
        // One step from each equal part of the schedule, which steadies a small batch.
        int[] steps = [.. batch.Select((_, row) => ((row * schedule.Steps) + random.Next(schedule.Steps)) / batch.Length)];
        float[][] noise = [.. batch.Select(window => Waves.Noise(window.Samples.Length, random))];
        var noisy = Stack(batch.Select((window, row) => schedule.AddNoise(window.Samples, noise[row], steps[row])));
        return nn.functional.mse_loss(network.EstimateNoise(noisy, tensor(steps).to_type(ScalarType.Float32).unsqueeze(1)), Stack(noise));

        Tensor Stack(IEnumerable<float[]> rows) => tensor(rows.SelectMany(row => row).ToArray()).reshape(batch.Length, 1, 1, -1);
    }
}
