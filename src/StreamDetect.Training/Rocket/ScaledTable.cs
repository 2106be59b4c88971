using StreamDetect.Training.Torch;
using TorchSharp;
using static TorchSharp.torch;

namespace StreamDetect.Training.Rocket;

/// <summary>A feature table whose columns have mean 0 and population deviation 1. A constant column keeps scale 1.</summary>
internal sealed record ScaledTable(Tensor Values, double[] Mean, double[] Scale)
{
    /// <summary>Scales the table in place, for it is the largest thing that training holds.</summary>
    public static ScaledTable Of(Tensor table)
    {
        using var scope = NewDisposeScope();
        var mean = table.mean([0]);
        table.sub_(mean);
        var deviation = linalg.vector_norm(table, 2, [0]) / Math.Sqrt(table.shape[0]);
        var scale = where(deviation > 1e-12, deviation, ones_like(deviation));
        return new ScaledTable(table.div_(scale), mean.ToDoubles(), scale.ToDoubles());
    }
}
