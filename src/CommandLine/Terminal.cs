using Spectre.Console;
using StreamDetect.Signal;

namespace StreamDetect.CommandLine;

/// <summary>Everything that is not a result goes to standard error.</summary>
internal static class Terminal
{
    public static void Error(string message) => Note($"error: {message}");

    public static void Warn(string message) => Note($"warning: {message}");

    public static void Note(string message) => Console.Error.WriteLine(PlainText.OneLine(message));

    /// <summary>Runs work that reports its share done, from 0 to 1. The bar shows on a terminal only, so logs stay clean.</summary>
    public static T WithProgress<T>(string title, Func<Action<double>, T> work)
    {
        if (Console.IsErrorRedirected)
        {
            return work(_ => { });
        }

        return AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error) })
            .Progress()
            .AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
            .Start(context =>
            {
                var task = context.AddTask(Markup.Escape(PlainText.OneLine(title)), maxValue: 1);
                return work(share => task.Value = share);
            });
    }
}
