using System.CommandLine;
using System.Globalization;
using StreamDetect.Signal;

namespace StreamDetect.CommandLine;

/// <summary>The exit contract of both programs: 0 is success, 1 a failure in one line, 2 a wrong call.</summary>
internal static class CommandRunner
{
    public const int Failure = 1;
    public const int WrongCall = 2;

    private const string StopVariable = "STREAMDETECT_STOP_SECONDS";

    public static async Task<int> RunAsync(RootCommand root, string[] arguments)
    {
        // An argument that starts with @ is a name like any other.
        var call = root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (call.Action is System.CommandLine.Invocation.ParseErrorAction)
        {
            // The parser's first complaint about a misspelt command is only that there is none.
            var stray = call.CommandResult.Command.Subcommands.Count > 0 && call.UnmatchedTokens is [var first, ..] ? first : null;
            Terminal.Error($"{(stray is null ? call.Errors[0].Message : $"Unrecognized command or option '{stray}'.")} See --help.");
            return WrongCall;
        }

        try
        {
            return await call.InvokeAsync(new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = StopLimit() });
        }
        catch (Exception fault)
        {
            Terminal.Error(Describe(fault));
            return Failure;
        }
    }

    public static string Describe(Exception fault) => fault switch
    {
        AggregateException { InnerException: { } first } => Describe(first),
        StreamDetectException or IOException or UnauthorizedAccessException => fault.Message,
        _ when Environment.GetEnvironmentVariable("STREAMDETECT_DEBUG") == "1" => fault.ToString().ReplaceLineEndings(""),
        OperationCanceledException => "Stopped before the work was done.",
        _ => $"Unexpected {fault.GetType().Name}: {fault.Message} (STREAMDETECT_DEBUG=1 shows where.)",
    };

    // By default the process is gone within 5 s of a signal, whatever hangs.
    private static TimeSpan StopLimit() => TimeSpan.FromSeconds(Environment.GetEnvironmentVariable(StopVariable) switch
    {
        null or "" => 4.5,
        var text when double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var seconds) && seconds is > 0 and <= 3600 => seconds,
        var text => throw new StreamDetectException($"{StopVariable} is '{text}'. It must be a number of seconds, above 0 and at most 3600."),
    });
}
