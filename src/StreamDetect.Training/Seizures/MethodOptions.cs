using System.CommandLine;
using StreamDetect.Training.Commands;
using StreamDetect.Training.Rhythm;

namespace StreamDetect.Training.Seizures;

/// <summary>The seizure methods by name, and the options that size them. `seizure` and `evaluate` share these.</summary>
internal sealed class MethodOptions
{
    public const string Shipped = "rhythm";

    private static readonly Dictionary<string, RhythmRecipe> RhythmRecipes = new()
    {
        [Shipped] = new(),
        ["rhythm-no-history"] = new() { UsesHistory = false },
        ["rhythm-no-persistence"] = new() { PersistenceSeconds = 0 },
        ["rhythm-no-mining"] = new() { MinesFalseAlarms = false },
        ["rhythm-no-variation"] = new() { VariesRecordings = false },
        ["rhythm-no-simulation"] = new() { SimulatedPatients = 0 },
    };

    private readonly Option<int> members = NumberOption.Within("--members", "MiniROCKET: classifiers in the ensemble.", 10, 1, 100);
    private readonly Option<int> features = NumberOption.Within("--features", "MiniROCKET: features of each, before detachment.", 10_000, 84, 100_000);
    private readonly Option<int> epochs = NumberOption.Within("--epochs", "MiniROCKET: the most epochs that each trains on.", 1000, 8, 100_000);
    private readonly Option<int> steps = NumberOption.Within("--steps", "Rhythm network: training steps.", new RhythmRecipe().Steps, 2, 1_000_000);

    public MethodOptions(Command command)
    {
        foreach (var option in new[] { members, features, epochs, steps })
        {
            command.Add(option);
        }
    }

    public static string[] Names => [.. RhythmRecipes.Keys, "pooled-rocket", "line-length"];

    public ISeizureMethod Create(string name, ParseResult call)
    {
        var size = new RocketSize(call.GetValue(members), call.GetValue(features), call.GetValue(epochs));
        return name switch
        {
            "pooled-rocket" => new PooledRocketMethod(size),
            "line-length" => new LineLengthMethod(),
            _ => new RhythmMethod(RhythmRecipes[name] with { Steps = call.GetValue(steps) }),
        };
    }
}
