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
        var data = new Argument<string>("DIR");
        var command = new Command(CommandName) { data };
        command.Hidden = true;
        command.SetAction((call, stop) => ServeAsync(call.GetValue(data)!, stop));
        return command;
    }

    /// <summary>A loopback session with a port for each bed, below the ephemeral ports and above LSL's usual ones.</summary>
    public LslConfig NewSession(int beds)
    {
        var firstPort = Random.Shared.Next(20_000, 30_000);
        File.WriteAllText(LslFileIn(folder.FullName), $"""
            [ports]
            MulticastPort = {firstPort}
            BasePort = {firstPort + 1}
            PortRange = {beds + 32}
            [multicast]
            ResolveScope = machine
            [lab]
            SessionID = streamdetect-bench-{Guid.NewGuid():N}
            """);
        return LslConfig.Load(LslFileIn(folder.FullName));
    }

    /// <summary>Returns once its ports are open. Call <see cref="NewSession"/> first.</summary>
    public async Task<DaemonAddresses> StartAsync(CancellationToken stop)
    {
        var program = Environment.ProcessPath!;
        string[] assembly = Path.GetFileNameWithoutExtension(program) == "dotnet" ? [typeof(BenchDaemon).Assembly.Location] : [];
        process.StartInfo = new(program, [.. assembly, CommandName, folder.FullName]) { RedirectStandardInput = true, RedirectStandardOutput = true, RedirectStandardError = true };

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

    private static string LslFileIn(string folder) => Path.Combine(folder, "lsl_api.cfg");

    private static async Task ServeAsync(string folder, CancellationToken stop)
    {
        var orphaned = Task.Factory.StartNew(AnswerUntilInputEnds, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var settings = DaemonSettings.Load(file: null).ForBench(Path.Combine(folder, "data"));
        var daemon = Daemon.RunAsync(settings, LslConfig.Load(LslFileIn(folder)), ready => Console.WriteLine($"{ready.Http} {ready.Grpc}"), ending.Token);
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
