using CsCheck;

namespace StreamDetect.Tests.Support;

internal static class Seeding
{
    /// <summary>Gives the same cases in every run. CsCheck's own seed fixes only the first.</summary>
    public static Gen<T> Seeded<T>(this Gen<T> cases) => new SeededGen<T>(cases);

    private sealed class SeededGen<T>(Gen<T> cases) : Gen<T>
    {
        private readonly PCG own = new(stream: 1, seed: 1);

        public override T Generate(PCG pcg, Size? min, out Size size)
        {
            lock (own)
            {
                return cases.Generate(own, min, out size);
            }
        }
    }
}
