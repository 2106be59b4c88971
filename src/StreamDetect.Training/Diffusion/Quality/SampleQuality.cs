using StreamDetect.Training.Discharges;

namespace StreamDetect.Training.Diffusion;

/// <summary>How like the discharges of held-out patients some windows are.</summary>
internal sealed record Likeness(double Fid, double Density, double Coverage);

/// <param name="Synthetic">The samples' likeness.</param>
/// <param name="Real">The training windows' own likeness: what a perfect generator would reach.</param>
/// <param name="Windows">How many samples were compared, and as many training windows: all three figures depend on it.</param>
internal sealed record SampleQuality(Likeness Synthetic, Likeness Real, CopyCheck Copying, int Windows, int HeldOutWindows, int Samples)
{
    private const int Neighbours = 5;

    private const int MostWindows = 1000;

    /// <summary>Null where there are too few windows for a neighbourhood.</summary>
    /// <param name="features">InceptionTime's features, for FID.</param>
    public static SampleQuality? Measure(
        Generator generator, float[][] samples, DischargeWindow[] training, DischargeWindow[] heldOut, Func<DischargeWindow[], float[][]> features, Random random)
    {
        generator.Card.RequireUnseen(heldOut);
        var count = Math.Min(MostWindows, Math.Min(samples.Length, training.Length));
        if (count < 2 || heldOut.Length <= Neighbours)
        {
            return null;
        }

        var others = heldOut.Drawn(MostWindows, random);
        var otherFeatures = features(others);
        return new SampleQuality(
            Compare(generator.AsWindows(samples[..count])), Compare(training.Drawn(count, random)), CopyCheck.Of(samples, Rows(training), Rows(others)), count, others.Length, samples.Length);

        Likeness Compare(DischargeWindow[] windows)
        {
            var (density, coverage) = Neighbourhoods.Measure(Rows(others), Rows(windows), Neighbours);
            return new Likeness(Frechet.Distance(otherFeatures, features(windows)), density, coverage);
        }
    }

    public IEnumerable<string> Describe() =>
    [
        $"Against {HeldOutWindows} windows of held-out patients, {Windows} samples have FID {Synthetic.Fid:0.00}, density {Synthetic.Density:0.00} and coverage {Synthetic.Coverage:0.00}.",
        $"As many training windows have FID {Real.Fid:0.00}, density {Real.Density:0.00} and coverage {Real.Coverage:0.00}.",
        $"The median distance to the nearest training window is {Copying.SampleDistance:0.00} for samples, and {Copying.HeldOutDistance:0.00} for held-out windows.",
        $"Copies, within {Copying.CopyDistance:0.00}: {Copying.Copies} of {Samples} samples.",
    ];

    private static float[][] Rows(DischargeWindow[] windows) => Array.ConvertAll(windows, window => window.Samples);
}
