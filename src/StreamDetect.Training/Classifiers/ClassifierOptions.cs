using System.CommandLine;
using System.CommandLine.Parsing;
using StreamDetect.Signal;
using StreamDetect.Training.Commands;
using StreamDetect.Training.Discharges;
using StreamDetect.Training.Spikes;

namespace StreamDetect.Training.Classifiers;

/// <summary>The `spike` command's way to the single-channel classifiers. They share the SC network's options where those apply.</summary>
internal sealed class ClassifierOptions
{
    private static readonly string[] ScOnly = ["--montage", "--stride", "--sampling", "--patience", "--keep", "--simulated", "--false-per-hour"];

    private readonly Option<NetworkKind> network = ChoiceOption.Of("--network", "The network. All but sc score 1 s of one channel, take bce or aploss, and have smaller defaults.", NetworkKind.Sc);
    private readonly Option<int> features = NumberOption.Within("--features", "MiniROCKET's features.", new ClassifierSettings().Features, 84, 50_000);
    private readonly Option<int> examples =
        NumberOption.Within("--examples", "The most seconds of each class to take from each dataset. Not for sc.", DischargeWindows.UsualMostEpochs, 10, 1_000_000);

    public ClassifierOptions(Command command)
    {
        command.Add(network);
        command.Add(features);
        command.Add(examples);
    }

    /// <summary>Null if the call asks for the SC network.</summary>
    public ClassifierTraining? Read(ParseResult call, bool paperSize)
    {
        var kind = call.Given(network) ?? NetworkKind.Sc;
        var loss = Given<LossKind>("--loss");
        string[] foreign = kind switch
        {
            NetworkKind.Sc => [features.Name, examples.Name],
            NetworkKind.MiniRocket => [.. ScOnly, "--width", "--blocks"],
            _ => [.. ScOnly, features.Name],
        };
        var misfit = loss is { } named && named != LossKind.Bce && (named == LossKind.ApLoss) == (kind == NetworkKind.Sc)
            ? $"--loss {ChoiceOption.Word(named)}"
            : Array.Find(foreign, IsGiven);
        if (misfit is not null)
        {
            throw new StreamDetectException($"{misfit} does not go with --network {ChoiceOption.Word(kind)}.");
        }

        var preset = paperSize ? ClassifierSettings.Paper(kind) : new ClassifierSettings { Network = kind };
        var settings = preset with
        {
            Loss = loss ?? preset.Loss,
            Width = Given<int>("--width") ?? preset.Width,
            Blocks = Given<int>("--blocks") ?? preset.Blocks,
            Features = call.Given(features) ?? preset.Features,
            Epochs = Given<int>("--epochs") ?? preset.Epochs,
            BatchSize = Given<int>("--batch-size") ?? preset.BatchSize,
            LearningRate = Given<double>("--learning-rate") ?? preset.LearningRate,
            Threads = call.GetValue<int>("--threads"),
        };
        return kind == NetworkKind.Sc ? null : new ClassifierTraining(settings, call.GetValue<int>("--folds"), call.GetValue(examples), call.GetValue<int>("--seed"));

        bool IsGiven(string name) => call.GetResult(name) is OptionResult { Implicit: false };

        T? Given<T>(string name)
            where T : struct => IsGiven(name) ? call.GetValue<T>(name) : null;
    }
}
