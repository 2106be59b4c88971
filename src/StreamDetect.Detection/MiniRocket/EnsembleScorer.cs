using System.Buffers;
using System.Numerics.Tensors;

namespace StreamDetect.Detection;

/// <summary>Runs an ensemble in the vector kernel. The members share one transform, and so the convolutions that they have in common.</summary>
internal sealed class EnsembleScorer(RocketEnsemble ensemble) : IWindowScorer
{
    private readonly RocketTransform transform = new([.. ensemble.Members.SelectMany(member => member.Features)], ensemble.Channels, ensemble.Length);
    private readonly (float[] Coefficients, float Intercept, float Weight)[] members =
        [.. ensemble.Members.Select(member => (member.Coefficients.ToArray(), member.Intercept, member.Weight))];

    public int Steps => 1;

    public int MemorySize => 0;

    public void Score(float[] windows, int rows, Span<float> scores, float[]? memory = null)
    {
        var features = ArrayPool<float>.Shared.Rent(transform.FeatureCount);
        var rowLength = ensemble.Channels * ensemble.Length;
        for (var row = 0; row < rows; row++)
        {
            transform.Transform(windows.AsSpan(row * rowLength, rowLength), features);
            scores[row] = Combine(features);
        }

        ArrayPool<float>.Shared.Return(features);
    }

    private float Combine(ReadOnlySpan<float> features)
    {
        var isVote = ensemble.Output == EnsembleOutput.Vote;
        var total = 0f;
        foreach (var (coefficients, intercept, weight) in members)
        {
            var decision = TensorPrimitives.Dot(features[..coefficients.Length], coefficients) + intercept;
            features = features[coefficients.Length..];
            total += weight * (!isVote ? decision : decision > 0 ? 1 : 0);
        }

        return isVote ? total : 1 / (1 + MathF.Exp(-total));
    }
}
