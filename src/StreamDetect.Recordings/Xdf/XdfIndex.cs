using Microsoft.Win32.SafeHandles;
using StreamDetect.Recordings.Reading;
using StreamDetect.Signal;

namespace StreamDetect.Recordings.Xdf;

/// <summary>The first pass over an XDF file: its streams, their clock offsets and sample counts, and the damage that later passes step over.</summary>
internal sealed class XdfIndex
{
    public const int MostStreams = 256;
    private const int MostOffsets = 4_000_000;
    public const int MagicBytes = 4;

    private readonly ByteReader bytes;
    private readonly OrderedDictionary<uint, XdfStream> streams = [];
    private readonly Dictionary<long, long> losses = [];
    private readonly long writtenBytes;
    private long headerBytes;
    private int offsets;

    public XdfIndex(string path, SafeFileHandle file, List<string> warnings)
    {
        Path = path;
        bytes = new ByteReader(file, path, RandomAccess.GetLength(file));
        writtenBytes = LengthWithoutTrailingZeros();
        for (long start = MagicBytes; start < Length; start = bytes.Position)
        {
            bytes.Position = start;
            if (ReadChunk(out var unfinished))
            {
                continue;
            }

            if (FindBoundary(start + 1) is { } next)
            {
                losses[start] = losses.Count < RecordingLimits.MostSegments ? next : throw Fault($"it is damaged in over the limit of {RecordingLimits.MostSegments} places");
                continue;
            }

            if (unfinished is var (stream, samples))
            {
                stream.Samples += samples;
            }

            warnings.Add($"the file is unfinished: its last {Length - start} bytes are no whole chunk. Read the whole samples that are there.");
            break;
        }

        if (losses.Count > 0)
        {
            warnings.Add($"lost {losses.Sum(loss => loss.Value - loss.Key)} damaged bytes, the first at byte {losses.Keys.Min()}. Went on at the next boundary.");
        }
    }

    public string Path { get; }

    public long Length => bytes.Length;

    public IReadOnlyList<XdfStream> Streams => streams.Values;

    /// <summary>From the start of each bad chunk to the next good one.</summary>
    public IReadOnlyDictionary<long, long> Losses => losses;

    private static ReadOnlySpan<byte> Boundary => [0x43, 0xA5, 0x46, 0xDC, 0xCB, 0xF5, 0x41, 0x0F, 0xB3, 0x0E, 0xD5, 0x46, 0x73, 0x83, 0xCB, 0xE4];

    public static bool HasMagic(SafeFileHandle file)
    {
        Span<byte> magic = stackalloc byte[MagicBytes];
        return RandomAccess.Read(file, magic, 0) == MagicBytes && magic.SequenceEqual("XDF:"u8);
    }

    public StreamDetectException Fault(string what) => new($"{Path}: {what}.");

    /// <param name="unfinished">The whole samples of a chunk that the recorder did not finish.</param>
    private bool ReadChunk(out (XdfStream Stream, long Samples)? unfinished)
    {
        unfinished = null;
        if (bytes.ReadChunkHead() is not var (tag, end))
        {
            return false;
        }

        var good = tag switch
        {
            XdfTag.Samples => ReadSamples(end, out unfinished),
            _ when end > Length => false,
            XdfTag.StreamHeader => ReadHeader(end),
            XdfTag.ClockOffset => ReadOffset(end),
            _ => true,
        };
        bytes.Position = end;
        return good;
    }

    private bool ReadHeader(long end)
    {
        if (bytes.ReadStreamId() is not { } id || bytes.Position > end || streams.ContainsKey(id))
        {
            return false;
        }

        headerBytes += end - bytes.Position;
        streams[id] = headerBytes > RecordingLimits.MostTextBytes ? throw Fault($"the stream headers take over the limit of {RecordingLimits.MostTextBytes >> 20} MiB")
            : streams.Count == MostStreams ? throw Fault($"it holds over the limit of {MostStreams} streams")
            : new XdfStream(id, bytes.Copy((int)(end - bytes.Position)));
        return true;
    }

    private bool ReadOffset(long end)
    {
        if (KnownStream() is not { } stream || end - bytes.Position != 2 * sizeof(double))
        {
            return false;
        }

        var offset = new ClockOffset(bytes.ReadDouble(), bytes.ReadDouble());
        if (XdfClock.IsTime(offset.Time) && XdfClock.IsTime(offset.Value) && end - sizeof(double) <= writtenBytes)
        {
            stream.Offsets.Add(++offsets <= MostOffsets ? offset : throw Fault($"it holds over the limit of {MostOffsets} clock offsets"));
        }

        return true;
    }

    private bool ReadSamples(long end, out (XdfStream, long)? unfinished)
    {
        unfinished = null;
        if (KnownStream() is not { } stream || bytes.ReadVarint() is not { } count || bytes.Position > end)
        {
            return false;
        }

        if (stream.Fault is not null)
        {
            return end <= Length;
        }

        // After a crash a file can end in zeros, which would pass for samples.
        var (whole, written, limit) = (0L, 0L, Math.Min(end, Length));
        while (whole < count && bytes.SkipSample(stream, limit))
        {
            whole++;
            written += bytes.Position <= writtenBytes ? 1 : 0;
        }

        if (whole == count && bytes.Position == end && (end <= writtenBytes || end == Length))
        {
            stream.Samples += count;
            return true;
        }

        unfinished = end > writtenBytes ? (stream, end > Length && Length - writtenBytes < 2 * sizeof(double) ? whole : written) : null;
        if (whole == count && bytes.Position == end && end - writtenBytes <= sizeof(double))
        {
            // A last value may well end in zeros of its own.
            unfinished = (stream, count);
        }

        return false;
    }

    private XdfStream? KnownStream() => bytes.ReadStreamId() is { } id && streams.TryGetValue(id, out var stream) ? stream : null;

    /// <summary>Moves to the end of the next boundary chunk.</summary>
    private long? FindBoundary(long from)
    {
        // Half a buffer at a time, so that many bad chunks in a row do not each read the file anew.
        for (bytes.Position = from; bytes.Peek(ByteReader.UsualBufferBytes / 2) is var window && window.Length >= Boundary.Length;)
        {
            if (window.IndexOf(Boundary) is >= 0 and var at)
            {
                return bytes.Position += at + Boundary.Length;
            }

            bytes.Position += window.Length - Boundary.Length + 1;
        }

        return null;
    }

    private long LengthWithoutTrailingZeros()
    {
        for (var end = Length; end > 0; end = bytes.Position)
        {
            bytes.Position = Math.Max(0, end - ByteReader.UsualBufferBytes);
            if (bytes.Peek((int)(end - bytes.Position)).LastIndexOfAnyExcept((byte)0) is >= 0 and var last)
            {
                return bytes.Position + last + 1;
            }
        }

        return 0;
    }
}
