using StreamDetect.Detection;

namespace StreamDetect.Training.Rocket;

/// <summary>Spreads MiniROCKET's features over dilations, evenly on a log scale from 1 to the widest that fits.</summary>
internal static class DilationPlan
{
    private const int MostDilations = 32;

    public static (int Dilation, int FeaturesPerKernel)[] For(int length, int requestedFeatures)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(requestedFeatures, RocketKernels.Count);
        ArgumentOutOfRangeException.ThrowIfLessThan(length, RocketKernels.Taps);
        var perKernel = requestedFeatures / RocketKernels.Count;
        var draws = Math.Min(perKernel, MostDilations);
        var largestExponent = Math.Log2((length - 1) / (RocketKernels.Taps - 1.0));
        var plan = Enumerable.Range(0, draws)
            .CountBy(draw => (int)Math.Pow(2, draw > 0 && draw == draws - 1 ? largestExponent : draw * (largestExponent / Math.Max(draws - 1, 1))))
            .Select(dilation => (Dilation: dilation.Key, FeaturesPerKernel: (int)(dilation.Value * ((double)perKernel / draws))))
            .ToArray();
        for (int left = perKernel - plan.Sum(entry => entry.FeaturesPerKernel), index = 0; left > 0; left--, index++)
        {
            plan[index % plan.Length].FeaturesPerKernel++;
        }

        return plan;
    }
}
