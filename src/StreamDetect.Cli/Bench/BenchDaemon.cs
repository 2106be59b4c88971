using System.CommandLine;
using System.Diagnostics;
using System.Globalization;
using StreamDetect.Lsl;
using StreamDetect.Server;
using StreamDetect.Server.Settings;
using StreamDetect.Signal;

namespace StreamDetect.Cli.Bench;

/// <summary>What a process has used so far, at a time on <see cref="LslClock"/>.</summary>
internal readonly record struct Usage(double At, double CpuSeconds, double AllocatedBytes, double ResidentBytes)
{
    public double CoresSince(Usage before) => (CpuSeconds - before.CpuSeconds) / (At - before.At);
}

/// <summary>The daemon in a process of its own. It answers each line of input with its usage, and ends with its input, so it cannot outlive the bench.</summary>
internal sealed class BenchDaemon : IAsyncDisposable
{
    private const string CommandName = "bench-daemon";
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("streamdetect-bench-");
    private readonly Process process = new();
    private Task<string>? errors;

    public static Command CreateCommand()
    {
        var (data, id, firstPort, beds) = (new Argument<string>("DIR"), new Argument<string>("SESSION"), new Argument<int>("PORT"), new Argument<int>("BEDS"));
        var command = new Command(CommandName) { data, id, firstPort, beds };
        command.Hidden = true;
        command.SetAction((call, stop) => ServeAsync(call.GetValue(data)!, new(call.GetValue(id)!, call.GetValue(firstPort), call.GetValue(beds)), stop));
        return command;
    }

    /// <summary>Returns once its ports are open.</summary>
    public async Task<DaemonAddresses> StartAsync(LoopbackSession session, CancellationToken stop)
    {
        var program = Environment.ProcessPath!;
        string[] assembly = Path.GetFileNameWithoutExtension(program) == "dotnet" ? [typeof(BenchDaemon).Assembly.Location] : [];
        string[] arguments = [.. assembly, CommandName, folder.FullName, session.Id, $"{session.FirstPort}", $"{session.Beds}"];
        process.StartInfo = new(program, arguments) { RedirectStandardInput = true, RedirectStandardOutput = true, RedirectStandardError = true };

        // A killed runtime leaves its pipes in the temporary folder.
        process.StartInfo.Environment["TMPDIR"] = folder.FullName;
        process.Start();
        errors = process.StandardError.ReadToEndAsync(CancellationToken.None);
        var addresses = await ReadAsync(stop);
        return new(new Uri(addresses[0]), new Uri(addresses[1]));
    }

    public async Task<Usage> UsageAsync(CancellationToken stop)
    {
        // If it has died, the reading says why.
        await process.StandardInput.WriteLineAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        var figures = Array.ConvertAll(await ReadAsync(stop), figure => double.Parse(figure, CultureInfo.InvariantCulture));
        return new(figures[0], figures[1], figures[2], figures[3]);
    }

    public async ValueTask DisposeAsync()
    {
        if (errors is not null)
        {
            process.Kill();
            await process.WaitForExitAsync();
        }

        process.Dispose();
        folder.Delete(recursive: true);
    }

    private static async Task ServeAsync(string folder, LoopbackSession session, CancellationToken stop)
    {
        var orphaned = Task.Factory.StartNew(AnswerUntilInputEnds, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var settings = DaemonSettings.Load(file: null).ForBench(Path.Combine(folder, "data"));
        var daemon = Daemon.RunAsync(settings, session.Config, ready => Console.WriteLine($"{ready.Http} {ready.Grpc}"), ending.Token);
        await Task.WhenAny(daemon, orphaned);
        await ending.CancelAsync();
        await daemon;
    }

    private static void AnswerUntilInputEnds()
    {
        while (Console.ReadLine() is not null)
        {
            var (at, cpu, allocated) = (LslClock.Now, Environment.CpuUsage.TotalTime.TotalSeconds, GC.GetTotalAllocatedBytes(precise: true));
            Console.WriteLine(string.Create(CultureInfo.InvariantCulture, $"{at} {cpu} {allocated} {Environment.WorkingSet}"));
        }
    }

    private async Task<string[]> ReadAsync(CancellationToken stop)
    {
        try
        {
            var line = await process.StandardOutput.ReadLineAsync(stop).AsTask().WaitAsync(Patience, stop);
            stop.ThrowIfCancellationRequested();
            return line?.Split(' ') ?? throw new StreamDetectException($"The bench's daemon stopped. {(await errors!).Trim().Split('\n')[^1].Replace("error: ", "", StringComparison.Ordinal)}");
        }
        catch (TimeoutException fault)
        {
            throw new StreamDetectException("The bench's daemon does not answer.", fault);
        }
    }
}
