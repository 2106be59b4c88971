namespace StreamDetect.Cli.Bench;

internal sealed record WindowCount(int Scored, int Due);

/// <summary>From the last sample that a window needs to its journalled alarm on a client.</summary>
/// <param name="LookAheadMs">That sample lies this far past the window's end, because of the resampler.</param>
internal sealed record AlarmDelay(int Events, double? MedianMs, double? P99Ms, double? LookAheadMs)
{
    public static AlarmDelay Of(double[] sortedMs, double? lookAheadMs)
    {
        return new(sortedMs.Length, Percentile(0.5), Percentile(0.99), lookAheadMs);

        double? Percentile(double share) => sortedMs.Length == 0 ? null : sortedMs[(int)Math.Ceiling(share * sortedMs.Length) - 1];
    }
}

/// <param name="CoresUsed">By the whole daemon.</param>
/// <param name="ResidentBytesPerBed">Beyond an idle daemon's.</param>
internal sealed record TrialResult(
    int Beds, double CoresUsed, double ResidentBytes, double ResidentBytesPerBed, double AllocatedBytesPerSecond, WindowCount SeizureWindows, WindowCount SpikeWindows, AlarmDelay AlarmDelay)
{
    public double CoresPerBed => CoresUsed / Beds;

    public double BedsPerCore => Beds / CoresUsed;

    public bool KeptUp => SeizureWindows.Scored >= SeizureWindows.Due && SpikeWindows.Scored >= SpikeWindows.Due;
}

/// <summary>Its properties are the keys of `bench --json`.</summary>
internal sealed record BenchReport(string Provider, double ReadySeconds, double IdleCoresUsed, double IdleResidentBytes, int SecondsMeasured, IReadOnlyList<TrialResult> Trials)
{
    /// <summary>One daemon's limit.</summary>
    public const int MostBeds = 1000;

    // The rest is for stations, the system and, in the bench, the sender.
    private const double UsableShare = 0.7;

    public string Eeg { get; } = "simulated";

    public int Cores { get; } = Environment.ProcessorCount;

    /// <summary>Scaled from the largest trial that kept up. If a larger one did not, only what was shown.</summary>
    public int BedsHeld => Best is not { } best ? 0
        : FellBehind is not null ? best.Beds
        : (int)Math.Clamp(UsableShare * Cores * best.BedsPerCore, best.Beds, MostBeds);

    public string Verdict => (Best, FellBehind) switch
    {
        (null, _) => $"This machine did not keep up with {Report.Count(Trials[0].Beds, "bed")}.",
        (_, { } failed) => $"This machine holds {Report.Count(BedsHeld, "bed")}, and did not keep up with {failed.Beds}.",
        ({ } best, _) when best.Beds == BedsHeld => $"This machine holds {Report.Count(BedsHeld, "bed")}.",
        ({ } best, _) => $"This machine holds about {BedsHeld} beds, judging by the {best.Beds} that it kept up with.",
    };

    private TrialResult? Best => Trials.LastOrDefault(trial => trial.KeptUp);

    private TrialResult? FellBehind => Trials.FirstOrDefault(trial => trial.Beds > Best?.Beds);

    public void Print()
    {
        Report.Line($"Simulated EEG, 19 channels at 256 Hz over LSL, through both shipped models on {Provider}, with {Report.Count(Cores, "core")}.");
        Report.Line($"Ready in {ReadySeconds:0.00} s. Idle: {100 * IdleCoresUsed:0.0}% of a core and {IdleResidentBytes / 1e6:0} MB.");
        Report.Table(
            ["BEDS", "CORE A BED", "BEDS A CORE", "MB A BED", "ALLOCATED", "SEIZURE WINDOWS", "SPIKE WINDOWS", "ALARMS", "MEDIAN", "P99"],
            Trials.Select(trial => new[]
            {
                $"{trial.Beds}", $"{100 * trial.CoresPerBed:0.00}%", $"{trial.BedsPerCore:0}", $"{trial.ResidentBytesPerBed / 1e6:0.00}",
                $"{trial.AllocatedBytesPerSecond / 1e3:0} kB/s", Share(trial.SeizureWindows), Share(trial.SpikeWindows),
                $"{trial.AlarmDelay.Events}", Delay(trial.AlarmDelay.MedianMs), Delay(trial.AlarmDelay.P99Ms),
            }));
        if (Trials.Max(trial => trial.AlarmDelay.LookAheadMs) is { } lookAhead)
        {
            Report.Line($"Delays run from the last sample that a window needs, {lookAhead:0} ms past its end, to the journalled alarm on a gRPC client.");
        }

        Report.Line(Verdict);
    }

    private static string Share(WindowCount windows) => $"{windows.Scored} of {windows.Due}";

    private static string Delay(double? milliseconds) => milliseconds is { } known ? $"{known:0.0} ms" : "-";
}
