namespace StreamDetect.Signal.Tests;

internal static class Paths
{
    public static Band NoBand { get; } = new(null, null, 1, []);

    public static SignalPath OneChannel(double fromHz, Band band, double toHz) =>
        new(new SignalLayout(["C3-P3"], fromHz), Derivation.Of(Montage.Parse("C3-P3"), ["C3-P3"]), band, toHz);

    public static float[] Run(SignalPath path, ReadOnlySpan<float> frames)
    {
        var output = new List<float>();
        while (path.TryAdvance(ref frames) || path.TryDrain())
        {
            output.AddRange(path.Current);
        }

        return [.. output];
    }

    public static float[] Sine(double frequencyHz, double rateHz, double seconds, double amplitude = 100, double offset = 0) =>
        [.. Enumerable.Range(0, (int)(seconds * rateHz)).Select(index => (float)(offset + (amplitude * Math.Sin(Math.Tau * frequencyHz * index / rateHz))))];
}
