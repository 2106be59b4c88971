using StreamDetect.Detection;
using StreamDetect.Training.Rocket;
using StreamDetect.Training.Seizures;
using StreamDetect.Training.Torch;
using static TorchSharp.torch;

namespace StreamDetect.Training.Tests;

public class EnsembleAgreementTests
{
    private const int Channels = 3;
    private const int Length = 128;

    [Theory]
    [InlineData(EnsembleOutput.Logistic)]
    [InlineData(EnsembleOutput.Vote)]
    public void TorchSharp_the_graph_and_the_vector_kernel_agree(EnsembleOutput output)
    {
        TorchRuntime.Start(1, 1);
        var random = new Random(5);
        var examples = Examples(60, random);
        RocketMember[] members = [.. Enumerable.Range(0, 3).Select(_ => DetachTrainer.Train(examples, Channels, 252, 0.1, random).Member with { Weight = 1 / 3f })];
        var ensemble = new RocketEnsemble(Channels, Length, members, output);
        var card = new ModelCard
        {
            Name = "test",
            Task = ModelTask.Seizure,
            Input = SeizureWindows.PerChannel with { Montage = "F3-C3,C3-P3,P3-O1", Channels = ChannelMode.Fixed, WindowSeconds = 1, HopSeconds = 1 },
            Seizure = new SeizureRule { Threshold = 0.5 },
        };
        var unseen = Examples(30, random);
        float[] windows = [.. unseen.SelectMany(example => example.Samples)];

        var byTorch = ScoreWithTorch(ensemble, windows);

        Close.Equal(byTorch, Score(new TrainedModel(EnsembleGraph.Export(ensemble)), card, windows), 1e-4);
        Close.Equal(byTorch, Score(new TrainedModel(EnsembleGraph.Export(ensemble), ensemble), card, windows), 1e-4);
        Assert.InRange(unseen.Zip(byTorch).Count(pair => pair.First.IsPositive == pair.Second > 0.5), 27, 30);
    }

    /// <summary>Whole numbers, so that no order of summing can flip a comparison. A positive has a rhythm on its second channel.</summary>
    private static RocketExample[] Examples(int count, Random random) =>
    [
        .. Enumerable.Range(0, count).Select(index => new RocketExample(
            [.. Enumerable.Range(0, Channels * Length).Select(at => MathF.Round(random.Next(-20, 20) + (index % 2 == 0 && at / Length == 1 ? 25 * MathF.Sin(index + (at / 3f)) : 0)))],
            index % 2 == 0,
            $"patient {index / 10}")),
    ];

    private static float[] Score(TrainedModel trained, ModelCard card, float[] windows)
    {
        using var model = trained.Load(card);
        var scores = new float[windows.Length / (Channels * Length)];
        model.Score(windows, scores.Length, scores);
        return scores;
    }

    private static float[] ScoreWithTorch(RocketEnsemble ensemble, float[] windows)
    {
        using var scope = NewDisposeScope();
        var eeg = tensor(windows).reshape(-1, Channels, Length);
        var decisions = stack([.. ensemble.Members.Select(member => stack([.. member.Features.Select(Share)], 1).matmul(tensor(member.Coefficients.ToArray())) + member.Intercept)], 1);
        var weights = tensor(ensemble.Members.Select(member => member.Weight).ToArray());
        var scores = ensemble.Output == EnsembleOutput.Vote ? (decisions > 0).to_type(ScalarType.Float32).matmul(weights) : decisions.matmul(weights).sigmoid();
        return scores.data<float>().ToArray();

        Tensor Share(RocketFeature feature)
        {
            var signal = eeg.index_select(1, tensor(feature.Channels.ToArray(), ScalarType.Int64)).sum(1, keepdim: true);
            var kernel = tensor(Enumerable.Range(0, 9).Select(tap => RocketKernels.Weight(feature.Kernel, tap)).ToArray()).reshape(1, 1, 9);
            var outputs = nn.functional.conv1d(signal, kernel, padding: feature.Padded ? 4 * feature.Dilation : 0, dilation: feature.Dilation);
            return (outputs > feature.Bias).to_type(ScalarType.Float32).mean([1, 2]);
        }
    }
}
