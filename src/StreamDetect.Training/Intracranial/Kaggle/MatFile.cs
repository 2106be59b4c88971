using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;
using StreamDetect.Signal;

namespace StreamDetect.Training.Intracranial.Kaggle;

/// <summary>Reads the numbers and texts of a level 5 MAT-file, as MATLAB's -v6 and -v7 write it on a little-endian machine.</summary>
internal static class MatFile
{
    private const int HeaderBytes = 128;

    // A second of 256 channels at 5 kHz takes 10 MB.
    private const int MostBytes = 32 << 20;
    private const int MostDepth = 8;
    private const int CellClass = 1, StructClass = 2, CharacterClass = 4, DoubleClass = 6, UInt64Class = 15;
    private const int ComplexFlag = 0x800;

    private enum Stored
    {
        Int8 = 1,
        UInt8 = 2,
        Int16 = 3,
        UInt16 = 4,
        Int32 = 5,
        UInt32 = 6,
        Single = 7,
        Double = 9,
        Int64 = 12,
        UInt64 = 13,
        Matrix = 14,
        Compressed = 15,
        Utf8 = 16,
        Utf16 = 17,
    }

    public static Dictionary<string, MatValue> Read(string path)
    {
        try
        {
            return new FileInfo(path).Length <= MostBytes ? Parse(File.ReadAllBytes(path)) : throw TooLarge();
        }
        catch (InvalidDataException fault)
        {
            throw new StreamDetectException($"{path}: {fault.Message}", fault);
        }
    }

    /// <exception cref="InvalidDataException">The bytes are no such file.</exception>
    public static Dictionary<string, MatValue> Parse(ReadOnlySpan<byte> file)
    {
        var rest = file.Length < HeaderBytes ? throw new InvalidDataException("this is too short for a MATLAB file.") : file[(HeaderBytes - 4)..] switch
        {
            [0, 1, (byte)'I', (byte)'M', .. var elements] => elements,
            [0, 2, (byte)'I', (byte)'M', ..] => throw new InvalidDataException("this is a MATLAB 7.3 (HDF5) file, which cannot be read. Save it again with -v7."),
            [_, _, (byte)'M', (byte)'I', ..] => throw new InvalidDataException("this MATLAB file is big-endian, and cannot be read. Save it again on a PC with -v7."),
            _ => throw new InvalidDataException("this is not a MATLAB file of version 5 to 7."),
        };
        Dictionary<string, MatValue> variables = [];
        var room = MostBytes;
        while (!rest.IsEmpty)
        {
            var body = Next(ref rest, out var type);
            if (type == Stored.Compressed)
            {
                var inflated = Inflate(body, room);
                room -= inflated.Length;
                body = Next(ref inflated, out type);
            }

            var value = type == Stored.Matrix ? Matrix(body, 0, out var name) : throw Damaged();
            variables[name] = value;
        }

        return variables;
    }

    private static ReadOnlySpan<byte> Next(scoped ref ReadOnlySpan<byte> rest, out Stored type)
    {
        var tag = rest.Length >= 8 ? MemoryMarshal.Cast<byte, uint>(rest[..8]) : throw Damaged();

        // Up to four bytes can share their tag's eight.
        var isSmall = tag[0] >> 16 != 0;
        type = (Stored)(tag[0] & 0xFFFF);
        var length = isSmall ? tag[0] >> 16 : tag[1];
        var body = length <= (isSmall ? 4 : rest.Length - 8) ? rest.Slice(isSmall ? 4 : 8, (int)length) : throw Damaged();
        var padded = isSmall ? 0 : type == Stored.Compressed ? body.Length : (body.Length + 7) & ~7;
        rest = rest[Math.Min(8 + padded, rest.Length)..];
        return body;
    }

    private static ReadOnlySpan<byte> Inflate(ReadOnlySpan<byte> packed, int room)
    {
        using var zlib = new ZLibStream(new MemoryStream(packed.ToArray()), CompressionMode.Decompress);
        using var inflated = new MemoryStream();
        var buffer = new byte[1 << 14];
        try
        {
            while (inflated.Length <= room && zlib.Read(buffer) is > 0 and var count)
            {
                inflated.Write(buffer, 0, count);
            }
        }
        catch (Exception fault) when (fault is InvalidDataException or IOException)
        {
            throw Damaged();
        }

        return inflated.Length <= room ? inflated.ToArray() : throw TooLarge();
    }

    private static MatValue Matrix(ReadOnlySpan<byte> rest, int depth, out string name)
    {
        name = "";
        var flags = rest.IsEmpty ? 0 : NextNumbers(ref rest) is [var first, _] ? (int)first : throw Damaged();
        if ((flags & 0xFF) is 0 or > UInt64Class)
        {
            return new MatValue([], [], []);
        }

        int[] size = [.. NextNumbers(ref rest).Select(length => (int)length)];
        name = size.Length >= 2 && size.Min() >= 0 ? Encoding.ASCII.GetString(Next(ref rest, out _)) : throw Damaged();
        switch (flags & 0xFF)
        {
            case CharacterClass:
                return new MatValue(size, [], Rows(Next(ref rest, out var encoding), encoding, size[0]));
            case CellClass or StructClass when depth < MostDepth:
                List<string> texts = [];
                while (!rest.IsEmpty)
                {
                    // A struct's field names come first, and are not matrices.
                    var member = Next(ref rest, out var type);
                    texts.AddRange(type == Stored.Matrix ? Matrix(member, depth + 1, out _).Texts : []);
                }

                return new MatValue(size, [], [.. texts]);
            case >= DoubleClass when (flags & ComplexFlag) == 0:
                var numbers = NextNumbers(ref rest);
                return numbers.Length == size.Aggregate(1.0, (product, length) => product * length) ? new MatValue(size, numbers, []) : throw Damaged();
            default:
                return new MatValue(size, [], []);
        }
    }

    private static string[] Rows(ReadOnlySpan<byte> body, Stored type, int rows)
    {
        var letters = (type is Stored.UInt16 or Stored.Utf16 ? Encoding.Unicode : Encoding.UTF8).GetString(body);
        return letters.Length == 0 ? [""]
            : rows == 0 || letters.Length % rows != 0 ? throw Damaged()
            : [.. Enumerable.Range(0, rows).Select(row => string.Concat(Enumerable.Range(0, letters.Length / rows).Select(column => letters[(column * rows) + row])).Trim())];
    }

    // MATLAB stores a matrix of doubles in the narrowest type that holds its values.
    private static double[] NextNumbers(ref ReadOnlySpan<byte> rest)
    {
        var body = Next(ref rest, out var type);
        return type switch
        {
            Stored.Int8 => Widen<sbyte>(body),
            Stored.UInt8 => Widen<byte>(body),
            Stored.Int16 => Widen<short>(body),
            Stored.UInt16 => Widen<ushort>(body),
            Stored.Int32 => Widen<int>(body),
            Stored.UInt32 => Widen<uint>(body),
            Stored.Single => Widen<float>(body),
            Stored.Double => Widen<double>(body),
            Stored.Int64 => Widen<long>(body),
            Stored.UInt64 => Widen<ulong>(body),
            _ => throw Damaged(),
        };
    }

    private static double[] Widen<T>(ReadOnlySpan<byte> body)
        where T : struct, System.Numerics.INumberBase<T> => Array.ConvertAll(MemoryMarshal.Cast<byte, T>(body).ToArray(), double.CreateChecked);

    private static InvalidDataException Damaged() => new("this MATLAB file is damaged or cut short.");

    private static InvalidDataException TooLarge() => new($"this holds over {MostBytes >> 20} MB, which is too much for a clip of one second.");
}
