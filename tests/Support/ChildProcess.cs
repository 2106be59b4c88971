using System.Diagnostics;
using System.Threading.Channels;

namespace StreamDetect.Tests.Support;

internal sealed record Outcome(int ExitCode, string Output, string Error)
{
    /// <summary>Asserts the failure contract: exit 1 and one line that names the cause.</summary>
    public void AssertFailsInOneLine(params string[] mentions)
    {
        var line = Assert.Single(Error.Split('\n', StringSplitOptions.RemoveEmptyEntries));
        Assert.All(mentions, mention => Assert.Contains(mention, line, StringComparison.Ordinal));
        Assert.Equal(1, ExitCode);
    }
}

/// <summary>A real process, killed on disposal. A bare name is a program built beside the tests.</summary>
internal sealed class ChildProcess : IDisposable
{
    // Only ends a test that hangs: nothing here measures speed.
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly Process process;
    private readonly Channel<string> unread = Channel.CreateUnbounded<string>();
    private readonly List<string> output = [];
    private readonly List<string> error = [];

    public ChildProcess(string program, IEnumerable<string> arguments, IReadOnlyDictionary<string, string>? environment = null)
    {
        var start = new ProcessStartInfo(Path.Combine(AppContext.BaseDirectory, program), arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = Path.GetTempPath(),
        };

        // Most children live for seconds, and would spend a third of their time compiling warm code again.
        start.Environment["DOTNET_TC_CallCountThreshold"] = "0x1000";

        // A slow stop is not a failed one. tests/install/check.sh times it.
        start.Environment["STREAMDETECT_STOP_SECONDS"] = "60";
        foreach (var (name, value) in environment ?? new Dictionary<string, string>())
        {
            start.Environment[name] = value;
        }

        process = new Process { StartInfo = start };
        process.OutputDataReceived += (_, received) => Keep(output, received.Data);
        process.ErrorDataReceived += (_, received) => Keep(error, received.Data);
        process.Start();
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public int Id => process.Id;

    public string Output => Join(output);

    public string Error => Join(error);

    public static async Task<Outcome> RunAsync(string program, params string[] arguments)
    {
        using var child = new ChildProcess(program, arguments);
        return await child.WaitForExitAsync();
    }

    /// <summary>The next line, on either output, that matches.</summary>
    public async Task<string> WaitForLineAsync(Func<string, bool> matches)
    {
        using var patience = new CancellationTokenSource(Patience);
        var exited = process.WaitForExitAsync(patience.Token);
        while (true)
        {
            var over = exited.IsCompleted;
            while (unread.Reader.TryRead(out var line))
            {
                if (matches(line))
                {
                    return line;
                }
            }

            Assert.False(over, $"The awaited line never came.\n{Output}\n{Error}");
            await Task.WhenAny(exited, unread.Reader.WaitToReadAsync(patience.Token).AsTask());
        }
    }

    public Task SignalAsync(string signal) => RunAsync("/bin/sh", "-c", $"kill -{signal} {Id}");

    public async Task<Outcome> WaitForExitAsync()
    {
        await process.WaitForExitAsync().WaitAsync(Patience);
        return new Outcome(process.ExitCode, Output, Error);
    }

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit();
        process.Dispose();
    }

    private static string Join(List<string> lines)
    {
        lock (lines)
        {
            return string.Concat(lines.Select(line => line + "\n"));
        }
    }

    private void Keep(List<string> lines, string? line)
    {
        if (line is null)
        {
            return;
        }

        lock (lines)
        {
            lines.Add(line);
        }

        unread.Writer.TryWrite(line);
    }
}
