using Google.Protobuf.WellKnownTypes;
using Prometheus;
using StreamDetect.Detection;
using StreamDetect.Server.Api;
using StreamDetect.Server.Hosting;
using StreamDetect.Signal;

namespace StreamDetect.Server.Beds;

/// <summary>Passes one stream's spikes, and the time that was searched for them, to the rules, the metrics and the stations.</summary>
internal sealed class SpikeRelay(string bed, ModelInput input, WardServices ward)
{
    private readonly Dictionary<Side, Counter.Child> totals =
        System.Enum.GetValues<Side>().ToDictionary(side => side, side => ward.Metrics.Spikes.WithLabels(bed, WardMetrics.Label(side)));
    private readonly TimeSpan window = TimeSpan.FromSeconds(input.WindowSeconds);
    private TimeSpan searchedUpTo;

    /// <summary>Windows overlap, so each adds only the time that no scored window has covered.</summary>
    public void WindowScored(TimeSpan end)
    {
        var fresh = TimeSpan.FromTicks(Math.Clamp((end - searchedUpTo).Ticks, 0, window.Ticks));
        searchedUpTo = end;
        ward.Desk.SpikesAnalysed(bed, fresh);
    }

    /// <summary>Another model has searched up to here.</summary>
    public void SkipTo(TimeSpan end) => searchedUpTo = end;

    public void Found(Spike spike, DateTimeOffset at)
    {
        totals[spike.Side].Inc();
        ward.Desk.SpikeDetected(bed, spike.Side);
        ward.Stations.Announce(new() { Time = at.ToTimestamp(), Spike = spike.ToMessage(bed) });
    }
}
