namespace StreamDetect.Recordings.Simulation;

/// <summary>SplitMix64. System.Random does not promise the same numbers from one version of .NET to the next.</summary>
internal sealed class Dice(long seed, long purpose)
{
    private ulong state = Mix(Mix((ulong)seed) + (ulong)purpose);

    public Dice Split() => new((long)Next(), 0);

    public double Between(double least, double most) => least + ((most - least) * (Next() >> 11) / (1UL << 53));

    public T Pick<T>(IReadOnlyList<T> choices) => choices[(int)(Next() % (ulong)choices.Count)];

    /// <summary>Nearly normal, with mean 0 and deviation 1: the sum of four uniform numbers.</summary>
    public float Normal()
    {
        var bits = Next();
        return ((short)bits + (short)(bits >> 16) + (short)(bits >> 32) + (short)(bits >> 48) + 2) * (1 / 37837.2f);
    }

    private static ulong Mix(ulong value)
    {
        value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
        return value ^ (value >> 31);
    }

    private ulong Next() => Mix(state += 0x9E3779B97F4A7C15);
}
