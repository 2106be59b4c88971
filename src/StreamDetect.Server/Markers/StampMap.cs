using StreamDetect.Lsl;

namespace StreamDetect.Server.Markers;

/// <summary>Gives a stream's recent sample times as its own stamps, moved to this machine's LSL clock. Any thread may call it.</summary>
internal sealed class StampMap(double rateHz)
{
    // A bin evens out jitter and bursts, yet follows a drop or a step of the stamps closely.
    private const double BinSeconds = 0.125;

    // Over four minutes of signal: more than the models' queues and windows hold.
    private readonly Bin[] bins = new Bin[2048];
    private readonly Lock gate = new();
    private long count;
    private double? correctionSeconds;

    /// <summary>What turns the sender's clock into ours. Null leaves the last figure standing.</summary>
    public void Correct(double? seconds)
    {
        using var held = gate.EnterScope();
        correctionSeconds = seconds ?? correctionSeconds;
    }

    /// <summary>Takes the stamps of unbroken samples that have just arrived.</summary>
    public void Add(TimeSpan start, ReadOnlySpan<double> stamps)
    {
        var arrivalLead = LslClock.Now - start.TotalSeconds - (stamps.Length / rateHz);
        using var held = gate.EnterScope();
        for (var sample = 0; sample < stamps.Length; sample++)
        {
            var seconds = start.TotalSeconds + (sample / rateHz);
            if (count == 0 || seconds >= At(count - 1).StartSeconds + BinSeconds)
            {
                At(count++) = new Bin(seconds, arrivalLead, 0, 0);
            }

            ref var bin = ref At(count - 1);
            if (double.IsFinite(stamps[sample]))
            {
                bin = bin with { StampLeads = bin.StampLeads + (stamps[sample] - seconds), Stamps = bin.Stamps + 1 };
            }
        }
    }

    /// <summary>Without stamps, or without an answer from the sender's clock, it goes by the samples' arrival.</summary>
    public (double Stamp, bool IsByArrival) StampOf(TimeSpan sampleTime)
    {
        using var held = gate.EnterScope();
        var (seconds, index) = (sampleTime.TotalSeconds, Math.Max(0, count - 1));
        while (index > Math.Max(0, count - bins.Length) && At(index).StartSeconds > seconds + 1e-6)
        {
            index--;
        }

        var bin = At(index);
        return bin.Stamps > 0 && correctionSeconds is { } correction ? (seconds + (bin.StampLeads / bin.Stamps) + correction, false) : (seconds + bin.ArrivalLead, true);
    }

    private ref Bin At(long index) => ref bins[index % bins.Length];

    /// <summary>A lead is how far a clock is ahead of sample time.</summary>
    private readonly record struct Bin(double StartSeconds, double ArrivalLead, double StampLeads, int Stamps);
}
