using System.Net;
using System.Net.Sockets;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace StreamDetect.Lsl;

/// <summary>
/// Receives one outlet's samples. It never reconnects, since the stream that answers next may be another one:
/// resolve again, and decide. It has no queue of its own, so keep reading, one read at a time.
/// </summary>
public sealed class StreamInlet : IDisposable
{
    private static readonly InletOptions Defaults = new();

    private readonly Connection connection;
    private readonly SampleDecoder decoder;
    private readonly ClockTracker? clock;
    private bool ended;

    private StreamInlet(StreamInfo info, Connection connection, SampleDecoder decoder, bool trackClock)
    {
        (Info, this.connection, this.decoder) = (info, connection, decoder);
        clock = trackClock && info.Ports.Service > 0 ? new ClockTracker(new IPEndPoint(info.Address!, info.Ports.Service)) : null;
    }

    private delegate (int Samples, int Bytes) Decode<T>(SampleDecoder decoder, ReadOnlySpan<byte> bytes, Span<T> values, Span<double> stamps);

    /// <summary>The full description, fetched on connecting.</summary>
    public StreamInfo Info { get; }

    /// <summary>The latest measurement, renewed every few seconds. Null until the first, about half a second after connecting.</summary>
    public ClockOffset? ClockOffset => clock?.Latest;

    /// <summary>Fetches a resolved stream's full description without subscribing to its samples.</summary>
    /// <exception cref="LslException">The stream is gone, slow, invalid or of protocol 1.00.</exception>
    public static Task<StreamInfo> DescribeAsync(StreamInfo stream, InletOptions? options = null, CancellationToken cancellation = default) =>
        WithinTimeoutAsync(stream, options ?? Defaults, patience => InletHandshake.DescribeAsync(stream, patience), cancellation);

    /// <summary>Subscribes to a resolved stream. Samples from before this moment are not sent.</summary>
    /// <exception cref="LslException">The stream is gone, slow, invalid or of protocol 1.00.</exception>
    public static Task<StreamInlet> ConnectAsync(StreamInfo stream, InletOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= Defaults;
        return WithinTimeoutAsync(stream, options, ConnectCoreAsync, cancellation);

        async Task<StreamInlet> ConnectCoreAsync(CancellationToken patience)
        {
            var info = await InletHandshake.DescribeAsync(stream, patience).ConfigureAwait(false);
            var connection = await InletHandshake.OpenAsync(info, patience).ConfigureAwait(false);
            try
            {
                var decoder = await InletHandshake.SubscribeAsync(connection, info, info.SamplesIn(options.MaxBuffered), patience).ConfigureAwait(false);
                return new StreamInlet(info, connection, decoder, options.TrackClock);
            }
            catch
            {
                connection.Dispose();
                throw;
            }
        }
    }

    /// <summary>Waits for at least one sample, then takes as many as have arrived and fit both buffers. A cancelled read loses nothing.</summary>
    /// <param name="values">Gets the samples, interleaved, converted from any numeric format.</param>
    /// <param name="stamps">Gets each sample's raw stamp, on the sender's clock. It is NaN until the sender has sent a first one, and where it sent no finite number.</param>
    /// <returns>The number of samples. 0 means that the outlet has closed.</returns>
    /// <exception cref="LslException">The connection broke, or the data is corrupt.</exception>
    public ValueTask<int> ReadAsync<T>(Memory<T> values, Memory<double> stamps, CancellationToken cancellation = default)
        where T : unmanaged, INumberBase<T> =>
        ReadAsync(values, Fit(values.Length, stamps, strings: false), static (decoder, bytes, into, times) => decoder.Decode(bytes, into, times), cancellation);

    /// <summary>As <see cref="ReadAsync{T}(Memory{T}, Memory{double}, CancellationToken)"/>, for a stream of strings.</summary>
    public ValueTask<int> ReadStringsAsync(Memory<string> values, Memory<double> stamps, CancellationToken cancellation = default) =>
        ReadAsync(values, Fit(values.Length, stamps, strings: true), static (decoder, bytes, into, times) => decoder.DecodeStrings(bytes, into, times), cancellation);

    /// <summary>Waits until there is a <see cref="ClockOffset"/>. A firewall can keep that from ever happening.</summary>
    public async Task<ClockOffset> WaitForClockAsync(CancellationToken cancellation = default)
    {
        await (clock ?? throw new InvalidOperationException("This inlet does not track the clock.")).Measured.WaitAsync(cancellation).ConfigureAwait(false);
        return clock.Latest!;
    }

    /// <summary>Closes the connection.</summary>
    public void Dispose()
    {
        clock?.Dispose();
        connection.Dispose();
    }

    private static async Task<T> WithinTimeoutAsync<T>(StreamInfo stream, InletOptions options, Func<CancellationToken, Task<T>> work, CancellationToken cancellation)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(options.ConnectTimeout);
        try
        {
            return await work(patience.Token).ConfigureAwait(false);
        }
        catch (Exception fault) when (fault is SocketException or InvalidDataException || (fault is OperationCanceledException && !cancellation.IsCancellationRequested))
        {
            var why = fault is OperationCanceledException ? $"it did not answer within {options.ConnectTimeout.TotalSeconds} s" : fault.Message;
            throw new LslException($"Cannot open the LSL stream '{stream.Name}' at {stream.Address}: {why}.", fault);
        }
    }

    private Memory<double> Fit(int values, Memory<double> stamps, bool strings) => Math.Min(Info.SamplesIn(values, strings), stamps.Length) is > 0 and var samples
        ? stamps[..samples]
        : throw new ArgumentException("The buffers must hold at least one sample.", nameof(values));

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    private async ValueTask<int> ReadAsync<T>(Memory<T> values, Memory<double> stamps, Decode<T> decode, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        try
        {
            while (!ended)
            {
                var (samples, bytes) = decode(decoder, connection.Unread, values.Span, stamps.Span);
                if (samples > 0)
                {
                    connection.Consume(bytes);
                    return samples;
                }

                var received = await connection.Socket.ReceiveAsync(connection.MakeRoom(), cancellation).ConfigureAwait(false);
                connection.Commit(received);
                ended = received == 0;
            }

            // Hanging up tells a closing outlet that everything has arrived.
            Dispose();
            return connection.Unread.IsEmpty ? 0 : throw new InvalidDataException("it closed in the middle of a sample");
        }
        catch (Exception fault) when (fault is SocketException or InvalidDataException)
        {
            throw new LslException($"Lost the LSL stream '{Info.Name}' at {Info.Address}: {fault.Message}.", fault);
        }
    }
}
