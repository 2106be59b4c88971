using System.Text;

namespace StreamDetect.Training.Tests;

/// <summary>Calls streamdetect-train's own entry point in this process. A new one spends most of a short run on loading and compiling.</summary>
internal static class Trainer
{
    private static readonly AsyncLocal<bool> IsInside = new();

    public static async Task<Outcome> RunAsync(params string[] arguments)
    {
        // On a terminal, its progress bars would be captured too.
        if (!Console.IsErrorRedirected)
        {
            return await ChildProcess.RunAsync("streamdetect-train", arguments);
        }

        using Capture output = new(Console.Out), error = new(Console.Error);
        Console.SetOut(output);
        Console.SetError(error);
        try
        {
            IsInside.Value = true;
            var exitCode = await Task.Run(() => (int)typeof(TrainedModel).Assembly.EntryPoint!.Invoke(null, [arguments])!);
            return new Outcome(exitCode, output.Text.ToString(), error.Text.ToString());
        }
        finally
        {
            Console.SetOut(output.Original);
            Console.SetError(error.Original);
        }
    }

    /// <summary>What the test runner writes meanwhile goes past.</summary>
    private sealed class Capture(TextWriter original) : TextWriter
    {
        public TextWriter Original => original;

        public StringBuilder Text { get; } = new();

        public override Encoding Encoding => original.Encoding;

        public override void Write(char value)
        {
            if (IsInside.Value)
            {
                Text.Append(value);
            }
            else
            {
                original.Write(value);
            }
        }
    }
}
