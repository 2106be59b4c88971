namespace StreamDetect.Training.Spikes;

/// <summary>A seeded generator whose whole state is the number of its draws, so that a checkpoint can hold it.</summary>
internal sealed class CountingRandom(int seed) : Random(seed)
{
    public long Draws { get; private set; }

    public void SkipTo(long draws)
    {
        while (Draws < draws)
        {
            Sample();
        }
    }

    // The base class makes these draws without Sample, and all others through it.
    public override int Next()
    {
        Draws++;
        return base.Next();
    }

    public override int Next(int minValue, int maxValue) =>
        (long)maxValue - minValue > int.MaxValue ? (int)NextInt64(minValue, maxValue) : base.Next(minValue, maxValue);

    public override void NextBytes(byte[] buffer) => NextBytes(buffer.AsSpan());

    protected override double Sample()
    {
        Draws++;
        return base.Sample();
    }
}
