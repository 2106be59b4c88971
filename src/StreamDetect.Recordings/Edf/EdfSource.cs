using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using Microsoft.Win32.SafeHandles;
using StreamDetect.Signal;

namespace StreamDetect.Recordings.Edf;

/// <summary>Streams channels of one rate through a buffer of fixed size, however long the file or its records are.</summary>
internal sealed class EdfSource : IEegSource
{
    private const int BufferBytes = 1 << 18;

    // Channels are decoded side by side and then interleaved, in tiles that stay in the first-level cache.
    private const int TileFrames = 256;

    // Rows a power of two apart would compete for the same few cache sets.
    private const int TileStride = TileFrames + 16;

    private readonly EdfHeader header;
    private readonly EdfTimeline timeline;
    private readonly EdfChannel[] channels;
    private readonly WordDecoder[] decoders;
    private readonly SafeFileHandle file;
    private readonly int recordFrames;
    private readonly bool holdsWholeRecords;
    private readonly byte[] buffer;
    private readonly ArraySegment<float> tile;

    // Frames count from the file's first, without gaps. The buffer holds those from bufferStart to bufferEnd.
    private long position;
    private long bufferStart;
    private long bufferEnd;
    private int run;

    public EdfSource(EdfHeader header, EdfTimeline timeline, EdfChannel[] channels, TimeSpan duration)
    {
        this.header = header;
        this.timeline = timeline;
        this.channels = channels;
        decoders = [.. channels.Select(channel => new WordDecoder(channel.Scale))];
        Duration = duration;
        Layout = new SignalLayout([.. channels.Select(channel => channel.Signal.Label)], channels[0].Description.RateHz);
        recordFrames = channels[0].Signal.SamplesPerRecord;
        holdsWholeRecords = header.RecordBytes <= BufferBytes;
        buffer = GC.AllocateUninitializedArray<byte>(BufferBytes);
        tile = Lanes.Allocate<float>(channels.Length * TileStride);
        file = InputFile.Open(header.Path);
    }

    public SignalLayout Layout { get; }

    public TimeSpan? Duration { get; }

    public EegBlock Read(Span<float> frames)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(frames.Length, channels.Length);
        if (position == header.Records * recordFrames)
        {
            return new EegBlock(0, Duration!.Value, FollowsGap: false);
        }

        var followsGap = position == timeline.EndOf(run) * recordFrames;
        run += followsGap ? 1 : 0;
        var (firstRecord, onsetSeconds) = timeline.Runs[run];
        var start = TimeSpan.FromTicks((long)Math.Round(onsetSeconds * TimeSpan.TicksPerSecond)) + Layout.TimeOf(position - (firstRecord * recordFrames));
        var count = (int)Math.Min(frames.Length / channels.Length, (timeline.EndOf(run) * recordFrames) - position);
        for (var done = 0; done < count;)
        {
            done += ReadTile(frames[(done * channels.Length)..], Math.Min(count - done, TileFrames));
        }

        return new EegBlock(count, start, followsGap);
    }

    public void Dispose() => file.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Decode24(ReadOnlySpan<byte> stored, EdfScale scale, Span<float> values)
    {
        double gain = scale.Gain, offset = scale.Offset;
        var mask = scale.Values == ChannelValues.Bits ? 0xFFFFFF : -1;
        for (int i = 0, at = 0; i < stored.Length; i += 3, at++)
        {
            var value = (stored[i] | (stored[i + 1] << 8) | ((sbyte)stored[i + 2] << 16)) & mask;
            values[at] = (float)((value * gain) + offset);
        }
    }

    /// <summary>A large destination is not in the cache. Fetching it while the channels are decoded hides that wait.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe void Prefetch(Span<float> values)
    {
        const int CacheLineFloats = 16;
        fixed (float* first = values)
        {
            for (var at = 0; Sse.IsSupported && at < values.Length; at += CacheLineFloats)
            {
                Sse.Prefetch0(first + at);
            }
        }
    }

    private int SliceFrames => BufferBytes / channels.Length / header.BytesPerSample;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int ReadTile(Span<float> frames, int most)
    {
        if (position == bufferEnd)
        {
            Fill();
        }

        var width = header.BytesPerSample;
        var (record, frame) = Math.DivRem(position - bufferStart, recordFrames);
        var count = (int)Math.Min(most, Math.Min(recordFrames - frame, bufferEnd - position));
        for (var i = 0; i < channels.Length; i++)
        {
            Prefetch(frames.Slice(i * count, count));
            var share = holdsWholeRecords ? (record * header.RecordBytes) + channels[i].Signal.Offset : i * SliceFrames * width;
            var stored = buffer.AsSpan((int)(share + (frame * width)), count * width);
            if (width == 2)
            {
                decoders[i].Decode(MemoryMarshal.Cast<byte, short>(stored), tile.AsSpan(i * TileStride, count));
            }
            else
            {
                Decode24(stored, channels[i].Scale, tile.AsSpan(i * TileStride, count));
            }
        }

        Transposition.Copy(tile, TileStride, frames, channels.Length, channels.Length, count);
        position += count;
        return count;
    }

    /// <summary>Loads whole records where they fit, or else a slice of each channel's share of one record.</summary>
    private void Fill()
    {
        var (record, frame) = Math.DivRem(position, recordFrames);
        bufferStart = position;
        if (holdsWholeRecords)
        {
            var records = Math.Min(BufferBytes / header.RecordBytes, header.Records - record);
            file.ReadExactly(buffer.AsSpan(0, (int)(records * header.RecordBytes)), header.PositionOf(record, 0), header.Path);
            bufferEnd = position + (records * recordFrames);
            return;
        }

        var width = header.BytesPerSample;
        var count = (int)Math.Min(SliceFrames, recordFrames - frame);
        for (var i = 0; i < channels.Length; i++)
        {
            file.ReadExactly(buffer.AsSpan(i * SliceFrames * width, count * width), header.PositionOf(record, channels[i].Signal.Offset + (frame * width)), header.Path);
        }

        bufferEnd = position + count;
    }
}
