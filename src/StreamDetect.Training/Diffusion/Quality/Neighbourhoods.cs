using System.Numerics.Tensors;

namespace StreamDetect.Training.Diffusion;

/// <summary>Density and coverage (Naeem and others, "Reliable Fidelity and Diversity Metrics for Generative Models").</summary>
internal static class Neighbourhoods
{
    /// <param name="neighbours">A real row's neighbourhood reaches to just short of this many other real rows.</param>
    public static (double Density, double Coverage) Measure(float[][] real, float[][] synthetic, int neighbours)
    {
        // The nearest row is the row itself.
        int[] within = [.. real.Select(row =>
        {
            var radius = real.Select(other => TensorPrimitives.Distance(row, other)).Order().ElementAt(neighbours);
            return synthetic.Count(other => TensorPrimitives.Distance(row, other) < radius);
        })];
        return ((double)within.Sum() / neighbours / synthetic.Length, within.Average(count => count > 0 ? 1.0 : 0));
    }
}
