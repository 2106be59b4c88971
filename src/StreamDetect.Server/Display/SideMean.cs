using StreamDetect.Signal;

namespace StreamDetect.Server.Display;

/// <summary>Joins one side's measures: seconds into a step, or steps into a longer one.</summary>
internal sealed class SideMean
{
    private readonly float[] sums = new float[SideMeter.Bins];
    private int count;
    private float lower;
    private float upper;

    public void Clear()
    {
        Array.Clear(sums);
        count = 0;
    }

    public void Add(ReadOnlySpan<float> density, float lowerMicrovolts, float upperMicrovolts)
    {
        for (var bin = 0; bin < sums.Length; bin++)
        {
            sums[bin] += density[bin];
        }

        (lower, upper) = count++ == 0 ? (lowerMicrovolts, upperMicrovolts) : (Math.Min(lower, lowerMicrovolts), Math.Max(upper, upperMicrovolts));
    }

    public void Add(in SideStep step)
    {
        if (step.HasValue)
        {
            Span<float> density = stackalloc float[SideMeter.Bins];
            for (var bin = 0; bin < density.Length; bin++)
            {
                density[bin] = SpectrumLevels.DensityOf(step.Spectrum[bin]);
            }

            Add(density, (float)step.LowerMicrovolts, (float)step.UpperMicrovolts);
        }
    }

    public SideStep ToStep()
    {
        if (count == 0)
        {
            return default;
        }

        var step = new SideStep { LowerMicrovolts = (Half)lower, UpperMicrovolts = (Half)upper };
        for (var bin = 0; bin < sums.Length; bin++)
        {
            step.Spectrum[bin] = SpectrumLevels.LevelOf(sums[bin] / count);
        }

        return step;
    }
}
