using System.Buffers;
using System.Net;
using System.Net.Sockets;
using System.Numerics;
using System.Text;

namespace StreamDetect.Lsl;

/// <summary>Offers a stream. Values are interleaved, and converted to the stream's format. Samples pushed while no inlet is connected go nowhere.</summary>
public sealed class StreamOutlet : IDisposable
{
    private readonly OutletOptions options;
    private readonly FeedServer server;
    private readonly Responder responder;
    private readonly Advert advert;
    private readonly ArrayBufferWriter<byte> encoded = new();
    private readonly Lock pushing = new();
    private volatile bool closed;

    /// <summary>Opens the ports. The stream can be found from now on.</summary>
    /// <exception cref="LslException">The settings are unusable, the description is past a limit, or no port is free.</exception>
    public StreamOutlet(StreamInfo info, LslConfig config, OutletOptions? options = null)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(info.Name);
        if (info.ChannelCount is < 1 or > LslLimits.MostChannels || !LslLimits.AllowsRate(info.NominalRateHz) || !Enum.IsDefined(info.Format))
        {
            throw new ArgumentException($"A stream needs 1 to {LslLimits.MostChannels} channels, a rate of 0 or of 1 µHz to 1 GHz, and a known format.", nameof(info));
        }

        this.options = options ?? new OutletOptions();
        server = new FeedServer(config.Checked(), this.options);
        try
        {
            (responder, advert) = Responder.Announce(config, service => Describe(info, config, service));
        }
        catch
        {
            server.Dispose();
            throw;
        }

        server.Start(advert);
    }

    /// <summary>The description as sent. An inlet on this machine can connect to it without resolving.</summary>
    public StreamInfo Info => advert.Info;

    /// <summary>The inlets that are connected now.</summary>
    public int InletCount => server.Feeds.Length;

    /// <summary>Samples that were queued for an inlet and never sent, summed over the inlets.</summary>
    public long DroppedSamples => server.DroppedSamples;

    /// <summary>Completes once an inlet is connected.</summary>
    public Task WaitForInletAsync(CancellationToken cancellation = default) => server.WaitForFeedAsync(cancellation);

    /// <summary>Pushes samples at nominal spacing from the first one's stamp. It never waits: a full queue drops its oldest samples.</summary>
    public void Push<T>(ReadOnlySpan<T> values, double firstStamp)
        where T : unmanaged, INumberBase<T> => Push(values, [], firstStamp, mayDrop: true);

    /// <summary>Pushes samples with a stamp each. It never waits: a full queue drops its oldest samples.</summary>
    public void Push<T>(ReadOnlySpan<T> values, ReadOnlySpan<double> stamps)
        where T : unmanaged, INumberBase<T>
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(stamps.Length, CountSamples(values.Length, strings: false));
        Push(values, stamps, double.NaN, mayDrop: true);
    }

    /// <summary>Pushes one sample of a stream of strings.</summary>
    public void PushStrings(ReadOnlySpan<string> sample, double stamp)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(CountSamples(sample.Length, strings: true), 1, nameof(sample));
        lock (pushing)
        {
            encoded.ResetWrittenCount();
            SampleEncoder.EncodeStrings(sample, [stamp], encoded);
            Send(server.Feeds, 1, mayDrop: true);
        }
    }

    /// <summary>Pushes samples at nominal spacing, and drops none: it first waits until every inlet's queue has room.</summary>
    public async ValueTask PushAsync<T>(ReadOnlyMemory<T> values, double firstStamp, CancellationToken cancellation = default)
        where T : unmanaged, INumberBase<T>
    {
        cancellation.ThrowIfCancellationRequested();
        foreach (var feed in server.Feeds)
        {
            if (!feed.HasRoom)
            {
                await feed.DrainAsync(feed.LimitSamples / 2, options.StallTimeout, cancellation).ConfigureAwait(false);
            }
        }

        Push(values.Span, [], firstStamp, mayDrop: false);
    }

    /// <summary>Waits until every queued sample has been handed to the network.</summary>
    public Task FlushAsync(CancellationToken cancellation = default) =>
        Task.WhenAll(server.Feeds.Select(feed => feed.DrainAsync(0, options.StallTimeout, cancellation)));

    /// <summary>Withdraws the stream, delivers what is queued, and closes once the inlets have read it.</summary>
    public async Task CloseAsync(CancellationToken cancellation = default)
    {
        try
        {
            Withdraw();
            await FlushAsync(cancellation).ConfigureAwait(false);
            await Task.WhenAll(server.Feeds.Select(feed => feed.FinishAsync(options.StallTimeout, cancellation))).ConfigureAwait(false);
        }
        finally
        {
            server.Dispose();
        }
    }

    /// <summary>Closes at once, and discards what is queued.</summary>
    public void Dispose()
    {
        Withdraw();
        server.Dispose();
    }

    private Advert Describe(StreamInfo info, LslConfig config, Responder service)
    {
        var described = new Advert(info with
        {
            Uid = Guid.NewGuid().ToString(),
            SessionId = config.SessionId,
            Hostname = Dns.GetHostName(),
            Address = Sockets.LocalAddress(config.Families[0], loopback: true),
            CreatedAt = LslClock.Now,
            V4Ports = (server.PortOf(AddressFamily.InterNetwork), service.PortOf(AddressFamily.InterNetwork)),
            V6Ports = (server.PortOf(AddressFamily.InterNetworkV6), service.PortOf(AddressFamily.InterNetworkV6)),
        });
        try
        {
            _ = Encoding.UTF8.GetByteCount(described.FullXml) <= LslLimits.LargestMessageBytes
                ? StreamXml.Read(described.FullXml, null)
                : throw new InvalidDataException("its description is over 16 MiB");
            return described;
        }
        catch (InvalidDataException fault)
        {
            throw new LslException($"No inlet would take the stream '{StreamXml.Excerpt(info.Name)}': {fault.Message}.", fault);
        }
    }

    private void Withdraw()
    {
        closed = true;
        responder.Withdraw(advert);
        server.StopListening();
    }

    private int CountSamples(int values, bool strings)
    {
        ObjectDisposedException.ThrowIf(closed, this);
        return values % Info.ChannelCount == 0
            ? Info.SamplesIn(values, strings)
            : throw new ArgumentException($"{values} values are not whole samples of {Info.ChannelCount} channels.", nameof(values));
    }

    private void Push<T>(ReadOnlySpan<T> values, ReadOnlySpan<double> stamps, double firstStamp, bool mayDrop)
        where T : unmanaged, INumberBase<T>
    {
        var (samples, channels, feeds) = (CountSamples(values.Length, strings: false), Info.ChannelCount, server.Feeds);
        var perBlock = Math.Max(1, Feed.BlockBytes / (SampleFormat.StampedHeaderBytes + (channels * Info.Format.Width())));
        lock (pushing)
        {
            for (var first = 0; first < samples && feeds.Length > 0; first += perBlock)
            {
                var count = Math.Min(perBlock, samples - first);
                var stamp = firstStamp + (Info.NominalRateHz > 0 ? first / Info.NominalRateHz : 0);
                encoded.ResetWrittenCount();
                SampleEncoder.Encode(Info, values.Slice(first * channels, count * channels), stamps.IsEmpty ? [stamp] : stamps.Slice(first, count), encoded);
                Send(feeds, count, mayDrop);
            }
        }
    }

    private void Send(Feed[] feeds, int samples, bool mayDrop)
    {
        foreach (var feed in feeds)
        {
            feed.Add(encoded.WrittenSpan, samples, mayDrop);
        }
    }
}
