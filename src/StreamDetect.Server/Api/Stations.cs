using System.Collections.Immutable;
using System.Threading.Channels;
using StreamDetect.Alarms.Delivery;
using StreamDetect.V1;

namespace StreamDetect.Server.Api;

/// <summary>The clients that are watching. Telling them something never blocks.</summary>
internal sealed class Stations
{
    private ImmutableArray<Station> watching = [];

    public Stations(AlarmFeed feed) => feed.Published += _ => WakeAll();

    /// <summary>Hears the spikes of this daemon's own beds. A handler must not block.</summary>
    public event Action<WatchAlarmsResponse>? Announced;

    public int Count => watching.Length;

    public Station Join(bool wantsSpikes)
    {
        var station = new Station(wantsSpikes);
        ImmutableInterlocked.Update(ref watching, all => all.Add(station));
        return station;
    }

    public void Leave(Station station) => ImmutableInterlocked.Update(ref watching, all => all.Remove(station));

    public void Announce(WatchAlarmsResponse spike)
    {
        Announced?.Invoke(spike);
        Repeat(spike);
    }

    /// <summary>Passes on a spike that another node has announced.</summary>
    public void Repeat(WatchAlarmsResponse spike)
    {
        foreach (var station in watching)
        {
            station.Offer(spike);
        }
    }

    private void WakeAll()
    {
        foreach (var station in watching)
        {
            station.Wake();
        }
    }
}

internal sealed class Station(bool wantsSpikes)
{
    private readonly Channel<bool> news = Channel.CreateBounded<bool>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite });
    private readonly Channel<WatchAlarmsResponse> spikes =
        Channel.CreateBounded<WatchAlarmsResponse>(new BoundedChannelOptions(1024) { FullMode = BoundedChannelFullMode.DropOldest });

    public void Wake() => news.Writer.TryWrite(true);

    public void Offer(WatchAlarmsResponse spike)
    {
        if (wantsSpikes)
        {
            spikes.Writer.TryWrite(spike);
            Wake();
        }
    }

    public WatchAlarmsResponse? NextSpike() => spikes.Reader.TryRead(out var spike) ? spike : null;

    public ValueTask<bool> WaitAsync(CancellationToken stop) => news.Reader.ReadAsync(stop);
}
