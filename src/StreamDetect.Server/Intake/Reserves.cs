using System.Collections.Concurrent;
using StreamDetect.Lsl;

namespace StreamDetect.Server.Intake;

/// <summary>A <see cref="WarmInlet"/> on its way to its bed.</summary>
/// <param name="NotBefore">A timestamp. Earlier samples may be another patient's.</param>
/// <param name="CoveredUpTo">A timestamp. The last node has analysed the samples that arrived before it.</param>
internal sealed record Handover(WarmInlet Inlet, long NotBefore, long CoveredUpTo);

/// <summary>The streams that this node keeps warm, by bed. One loop changes them; any bed may collect its own.</summary>
internal sealed class Reserves(InletOptions options, TimeProvider clock) : IAsyncDisposable
{
    private readonly Dictionary<string, WarmInlet> kept = [];
    private readonly ConcurrentDictionary<string, Handover> promised = [];

    public IEnumerable<string> Ready => kept.Where(pair => pair.Value.IsReady).Select(pair => pair.Key);

    /// <summary>Keeps these beds' streams, and no others. A bed with no stream named keeps the one that it has.</summary>
    public async Task KeepAsync(IReadOnlyDictionary<string, StreamInfo?> streams)
    {
        foreach (var (bed, inlet) in kept.ToList())
        {
            if (inlet.IsDead || !streams.TryGetValue(bed, out var stream) || (stream is not null && stream.Uid != inlet.Uid))
            {
                kept.Remove(bed);
                await inlet.DisposeAsync();
            }
        }

        foreach (var (bed, stream) in streams)
        {
            if (stream is not null && !kept.ContainsKey(bed))
            {
                kept[bed] = new WarmInlet(stream, options, clock);
            }
        }
    }

    /// <summary>Sets a bed's inlet aside for its first session. Returns whether it holds a window.</summary>
    public bool Promise(string bed, long notBefore, long coveredUpTo)
    {
        var isReady = kept.Remove(bed, out var inlet) && inlet.IsReady;
        if (inlet is not null)
        {
            promised[bed] = new(inlet, notBefore, coveredUpTo);
        }

        return isReady;
    }

    /// <summary>The caller disposes the inlet.</summary>
    public Handover? Collect(string bed) => promised.TryRemove(bed, out var handover) ? handover : null;

    /// <summary>Closes an inlet that no session has collected. What it holds must not reach the time after a standby, or another patient.</summary>
    public ValueTask WithdrawAsync(string bed) => Collect(bed)?.Inlet.DisposeAsync() ?? ValueTask.CompletedTask;

    public async ValueTask DisposeAsync()
    {
        foreach (var inlet in kept.Values.Concat(promised.Keys.Select(bed => Collect(bed)?.Inlet).OfType<WarmInlet>()))
        {
            await inlet.DisposeAsync();
        }

        kept.Clear();
    }
}
