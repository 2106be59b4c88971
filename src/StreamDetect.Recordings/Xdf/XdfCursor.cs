using Microsoft.Win32.SafeHandles;
using StreamDetect.Recordings.Reading;
using StreamDetect.Recordings.Text;

namespace StreamDetect.Recordings.Xdf;

/// <summary>Walks the samples that the index counted for one stream. Each <see cref="Next"/> is followed by one read of the values.</summary>
internal sealed class XdfCursor(XdfIndex index, XdfStream stream, SafeFileHandle file)
{
    private readonly ByteReader bytes = new(file, index.Path, index.Length);
    private long nextChunk = XdfIndex.MagicBytes;
    private long leftInChunk;
    private long taken;

    /// <summary>On the sender's clock.</summary>
    public double Stamp { get; private set; }

    /// <summary>How many damaged places lie before this sample.</summary>
    public int Losses { get; private set; }

    /// <summary>False while stamps are only counted on from before a loss, or from nothing.</summary>
    public bool IsAnchored { get; private set; }

    public bool Next()
    {
        if (taken == stream.Samples)
        {
            return false;
        }

        while (leftInChunk == 0)
        {
            EnterChunk();
        }

        (taken, leftInChunk) = (taken + 1, leftInChunk - 1);
        var stored = bytes.Take(1)[0] == 0 ? double.NaN : bytes.ReadDouble();
        (Stamp, IsAnchored) = XdfClock.IsTime(stored) ? (stored, true) : (Stamp + stream.PeriodSeconds, IsAnchored);
        return true;
    }

    public ReadOnlySpan<byte> ReadNumbers() => bytes.Take(stream.ChannelCount * stream.Numbers!.Bytes);

    /// <param name="bytesLeft">How much text may still be read.</param>
    public string ReadText(ref long bytesLeft)
    {
        var texts = new List<string>();
        for (var i = 0; i < stream.ChannelCount; i++)
        {
            var length = bytes.ReadVarint() ?? throw InputFile.Changed(index.Path);
            if ((bytesLeft -= length) < 0)
            {
                throw index.Fault($"the markers take over the limit of {RecordingLimits.MostTextBytes >> 20} MiB");
            }

            texts.Add(TextDecoder.Field(bytes.Copy((int)length)));
        }

        return string.Join(", ", texts.Where(text => text.Length > 0));
    }

    private void EnterChunk()
    {
        if (index.Losses.TryGetValue(nextChunk, out var after))
        {
            (nextChunk, Losses, IsAnchored) = (after, Losses + 1, false);
            return;
        }

        bytes.Position = nextChunk;
        (var tag, nextChunk) = bytes.ReadChunkHead() ?? throw InputFile.Changed(index.Path);
        if (tag == XdfTag.Samples && bytes.ReadStreamId() == stream.Id)
        {
            leftInChunk = bytes.ReadVarint() ?? throw InputFile.Changed(index.Path);
        }
    }
}
