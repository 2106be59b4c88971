using Microsoft.Win32.SafeHandles;

namespace StreamDetect.Recordings.Reading;

/// <summary>Reads a file through one buffer, and never past the length that it had when it was first opened.</summary>
internal sealed class ByteReader(SafeFileHandle file, string path, long length, int bufferBytes = ByteReader.UsualBufferBytes)
{
    public const int UsualBufferBytes = 1 << 16;

    private readonly byte[] buffer = new byte[Math.Min(bufferBytes, length)];
    private long bufferStart;
    private int filled;

    public long Position { get; set; }

    public long Length => length;

    /// <summary>The next bytes, fewer only at the end. They last until the next call.</summary>
    /// <param name="count">At most the buffer's size.</param>
    public ReadOnlySpan<byte> Peek(int count)
    {
        count = (int)Math.Min(count, length - Position);
        if (count <= 0)
        {
            return [];
        }

        if (Position < bufferStart || Position + count > bufferStart + filled)
        {
            (bufferStart, filled) = (Position, (int)Math.Min(buffer.Length, length - Position));
            file.ReadExactly(buffer.AsSpan(0, filled), bufferStart, path);
        }

        return buffer.AsSpan((int)(Position - bufferStart), count);
    }

    /// <summary>For bytes that are known to be there.</summary>
    public ReadOnlySpan<byte> Take(int count)
    {
        var bytes = Peek(count);
        Position += count;
        return bytes.Length == count ? bytes : throw InputFile.Changed(path);
    }

    /// <summary>As <see cref="Take"/>, for any count.</summary>
    public byte[] Copy(int count)
    {
        var bytes = new byte[count];
        for (var done = 0; done < count; done += buffer.Length)
        {
            Take(Math.Min(buffer.Length, count - done)).CopyTo(bytes.AsSpan(done));
        }

        return bytes;
    }
}
