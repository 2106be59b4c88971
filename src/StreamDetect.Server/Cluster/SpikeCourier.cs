using System.Threading.Channels;
using Google.Protobuf;
using StreamDetect.Server.Api;
using StreamDetect.V1;

namespace StreamDetect.Server.Cluster;

/// <summary>Takes this node's spikes to the stations of the others. Spikes are not journalled, so a node that is away misses them.</summary>
internal sealed class SpikeCourier(Members members, Stations stations, TimeProvider clock)
{
    private static readonly TimeSpan SendEvery = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);

    private readonly Channel<WatchAlarmsResponse> unsent =
        Channel.CreateBounded<WatchAlarmsResponse>(new BoundedChannelOptions(4096) { FullMode = BoundedChannelFullMode.DropOldest });

    public bool Repeat(byte[][] spikes)
    {
        Array.ForEach(spikes, spike => stations.Repeat(WatchAlarmsResponse.Parser.ParseFrom(spike)));
        return true;
    }

    public async Task RunAsync(CancellationToken stop)
    {
        stations.Announced += spike => unsent.Writer.TryWrite(spike);
        while (await unsent.Reader.WaitToReadAsync(stop))
        {
            List<byte[]> spikes = [];
            while (unsent.Reader.TryRead(out var spike))
            {
                spikes.Add(spike.ToByteArray());
            }

            await Task.WhenAll(members.All.Where(node => node != members.Self).Select(node => members.AskAsync(node.Run, peer => peer.RepeatSpikesAsync([.. spikes]), Patience, stop)));
            await Task.Delay(SendEvery, clock, stop);
        }
    }
}
