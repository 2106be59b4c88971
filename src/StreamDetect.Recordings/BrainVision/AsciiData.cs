using System.Globalization;
using Microsoft.Win32.SafeHandles;
using StreamDetect.Recordings.Reading;
using StreamDetect.Recordings.Text;
using StreamDetect.Signal;

namespace StreamDetect.Recordings.BrainVision;

/// <summary>Samples as text. A line can be a whole channel, so none is ever held in memory.</summary>
internal sealed class AsciiData : BrainVisionData
{
    private const string Section = "ASCII Infos";
    private const int LongestField = 256;

    private static readonly NumberFormatInfo Comma = new() { NumberDecimalSeparator = ",", NumberGroupSeparator = "." };

    private readonly string? decimalSymbol;
    private readonly int skipColumns;

    // Where each channel's line starts if vectorized, or else the first sample's.
    private readonly List<long> starts = [];

    public AsciiData(IniFile header, string path, SafeFileHandle file, List<string> warnings)
        : base(header, path, RandomAccess.GetLength(file))
    {
        decimalSymbol = header.Text(Section, "DecimalSymbol");
        if (decimalSymbol is not (null or "." or ","))
        {
            throw header.Fault($"DecimalSymbol is {Quoted.One(decimalSymbol)}, and must be a point or a comma");
        }

        skipColumns = (int)(header.Number(Section, "SkipColumns", 0, RecordingLimits.MostChannels) ?? 0);
        var skipLines = header.Number(Section, "SkipLines", 0, int.MaxValue) ?? 0;
        var bytes = Bytes(file, 0);
        bytes.Position = bytes.Peek(3).SequenceEqual("\uFEFF"u8) ? 3 : 0;
        var isCut = false;
        for (var line = 1L; bytes.Position < bytes.Length; line++)
        {
            if (line > skipLines)
            {
                isCut = !ReadLine(bytes, line);
            }

            SkipLine(bytes);
        }

        if (IsVectorized && starts.Count != Channels)
        {
            throw header.Fault($"NumberOfChannels is {Channels}, but the VECTORIZED data file has {starts.Count} lines of samples");
        }

        CheckSamples(isCut, warnings);
    }

    public override FrameReader Frames(SafeFileHandle file, WantedChannel[] wanted)
    {
        var places = IsVectorized ? Array.ConvertAll(wanted, channel => Bytes(file, starts[channel.Index], ChannelBufferBytes)) : [Bytes(file, starts.FirstOrDefault())];
        var (row, skips) = (new double[Channels], skipColumns);
        return frame =>
        {
            for (var i = 0; i < (IsVectorized ? wanted.Length : Channels); i++)
            {
                row[IsVectorized ? wanted[i].Index : i] = IsVectorized ? Next(places[i], skips) : Next(places[0], i == 0 ? skipColumns : 0);
            }

            skips = 0;
            for (var i = 0; i < wanted.Length; i++)
            {
                frame[i] = (float)(row[wanted[i].Index] * wanted[i].Gain);
            }
        };
    }

    /// <summary>Empty at the end of the line or the file.</summary>
    private static ReadOnlySpan<byte> NextField(ByteReader bytes, ReadOnlySpan<byte> blanks)
    {
        while (bytes.Peek(1) is [var next] && blanks.Contains(next))
        {
            bytes.Position++;
        }

        var ahead = bytes.Peek(LongestField);
        return bytes.Take(ahead.IndexOfAny(" \t\r\n"u8) is >= 0 and var end ? end : ahead.Length);
    }

    private static void SkipLine(ByteReader bytes)
    {
        while (bytes.Peek(1) is [not ((byte)'\r' or (byte)'\n')])
        {
            bytes.Position++;
        }

        bytes.Position += bytes.Peek(2).SequenceEqual("\r\n"u8) ? 2 : 1;
    }

    /// <summary>False if the file ends inside this line's sample.</summary>
    private bool ReadLine(ByteReader bytes, long line)
    {
        var (start, fields, endsInField) = (bytes.Position, 0L, false);
        for (ReadOnlySpan<byte> field; !(field = NextField(bytes, " \t"u8)).IsEmpty;)
        {
            endsInField = bytes.Position == bytes.Length;
            if (++fields > skipColumns && Parse(field) is null)
            {
                return endsInField && !IsVectorized && field.Length < 32 ? false
                    : throw Fault(line, $"{Quoted.One(TextDecoder.Field(field))} is not a number{(decimalSymbol is null ? "" : $" with the DecimalSymbol '{decimalSymbol}'")}");
            }
        }

        if (fields == 0)
        {
            return true;
        }

        var (values, expected) = (Math.Max(0, fields - skipColumns), !IsVectorized ? Channels : starts.Count > 0 ? Samples : (long?)null);

        // A number that touches the file's end may have lost digits, unless DataPoints vouches for it.
        if (!IsVectorized && bytes.Position == bytes.Length && (values < Channels || (values == Channels && endsInField && StatedSamples != Samples + 1)))
        {
            return false;
        }

        if (values != (expected ?? values) || (IsVectorized && starts.Count == Channels))
        {
            throw Fault(line, values == expected ? $"NumberOfChannels is {Channels}, and this is one line more" : $"there are {values} values, and {expected} were expected");
        }

        if (IsVectorized || starts.Count == 0)
        {
            starts.Add(start);
        }

        Samples = IsVectorized ? values : Samples + 1;
        return true;
    }

    private double Next(ByteReader bytes, int skips)
    {
        for (; skips > 0; skips--)
        {
            _ = NextField(bytes, " \t\r\n"u8);
        }

        return Parse(NextField(bytes, " \t\r\n"u8)) ?? throw InputFile.Changed(Path);
    }

    private double? Parse(ReadOnlySpan<byte> field)
    {
        var format = decimalSymbol == "," || (decimalSymbol is null && field.Contains((byte)',')) ? Comma : NumberFormatInfo.InvariantInfo;
        return field.Length < LongestField && double.TryParse(field, NumberStyles.Float, format, out var value) ? value : null;
    }

    private StreamDetectException Fault(long line, string what) => new($"{Path}, line {line}: {what}.");
}
