using System.CommandLine;
using System.Numerics;

namespace StreamDetect.Training.Commands;

internal static class NumberOption
{
    /// <summary>An option for which a value out of range is a wrong call.</summary>
    public static Option<T> Within<T>(string name, string description, T usual, T lowest, T highest)
        where T : struct, INumber<T> => new(name)
        {
            Description = description,
            DefaultValueFactory = _ => usual,
            CustomParser = result =>
            {
                if (!T.TryParse(result.Tokens[0].Value, null, out var value) || !(value >= lowest && value <= highest))
                {
                    result.AddError($"{name} takes a number from {lowest} to {highest}, not '{result.Tokens[0].Value}'.");
                }

                return value;
            },
        };

    public static Option<int> Seed() => Within("--seed", "Decides the folds, the first weights and every draw.", 1, 0, int.MaxValue);

    public static Option<int> Threads() => Within("--threads", "Threads for libtorch. A seed repeats exactly only with the same number.", 1, 1, 1024);
}
