using System.CommandLine;
using StreamDetect.Signal;
using StreamDetect.Training.Commands;
using StreamDetect.Training.Rhythm;

namespace StreamDetect.Training.Seizures;

/// <summary>The seizure methods by name, and the options that size them. `seizure` and `evaluate` share these.</summary>
internal sealed class MethodOptions
{
    public const string Shipped = "rhythm";
    public const string Baseline = "line-length";

    private static readonly Dictionary<string, RhythmRecipe> RhythmRecipes = new()
    {
        [Shipped] = new(),
        ["rhythm-no-history"] = new() { UsesHistory = false },
        ["rhythm-no-persistence"] = new() { PersistenceSeconds = 0 },
        ["rhythm-mining"] = new() { MinesFalseAlarms = true },
        ["rhythm-no-variation"] = new() { VariesRecordings = false },
        ["rhythm-no-guard"] = new() { SimulatedPatients = 0 },
    };

    private readonly Option<int> members = NumberOption.Within("--members", "MiniROCKET: classifiers in the ensemble.", 10, 1, 100);
    private readonly Option<int> features = NumberOption.Within("--features", "MiniROCKET: features of each, before detachment.", 10_000, 84, 100_000);
    private readonly Option<int> epochs = NumberOption.Within("--epochs", "MiniROCKET: the most epochs that each trains on.", 1000, 8, 100_000);
    private readonly Option<int> steps = NumberOption.Within("--steps", "Rhythm network: training steps.", new RhythmRecipe().Steps, 2, 1_000_000);
    private readonly Option<int> windows = NumberOption.Within("--windows", "Rhythm network: the most windows kept of one class of one dataset.", new RhythmRecipe().WindowsPerClass, 8, 10_000_000);
    private readonly Option<string> montage = new("--montage")
    {
        Description = "Paper: double-banana, tcp-22, tcp-20, or pairs such as 'C3-P3,C4-P4'. By default, the double-banana channels that every recording has.",
    };

    public MethodOptions(Command command)
    {
        foreach (var option in SizeOptions.Append<Option>(montage))
        {
            command.Add(option);
        }
    }

    public static string[] Names => [.. RhythmRecipes.Keys, "paper", "pooled-rocket", Baseline];

    private Option<int>[] SizeOptions => [members, features, epochs, steps, windows];

    public Dictionary<string, int> Sizes(ParseResult call) => SizeOptions.ToDictionary(option => option.Name.TrimStart('-'), call.GetValue);

    public ISeizureMethod Create(string name, ParseResult call)
    {
        var size = new RocketSize(call.GetValue(members), call.GetValue(features), call.GetValue(epochs));
        return name switch
        {
            "pooled-rocket" => new PooledRocketMethod(size),
            "paper" => new PaperMethod(size, call.GetValue(montage) is { } channels ? Montage.Parse(channels) : null),
            Baseline => new LineLengthMethod(),
            _ => new RhythmMethod(RhythmRecipes[name] with { Steps = call.GetValue(steps), WindowsPerClass = call.GetValue(windows) }),
        };
    }
}
