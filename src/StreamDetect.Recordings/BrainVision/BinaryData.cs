using Microsoft.Win32.SafeHandles;
using StreamDetect.Recordings.Reading;

namespace StreamDetect.Recordings.BrainVision;

internal sealed class BinaryData : BrainVisionData
{
    private const string Section = "Binary Infos";

    private static readonly string[] PaddingKeys = ["DataOffset", "ChannelOffset", "SegmentHeaderSize", "TrailerSize"];

    private readonly NumberFormat numbers;

    public BinaryData(IniFile header, string path, long length, List<string> warnings)
        : base(header, path, length)
    {
        var isBig = header.Word(Section, "UseBigEndianOrder", required: false, "NO", "YES") == "YES";
        numbers = header.Word(Section, "BinaryFormat", required: true, "INT_16", "UINT_16", "INT_32", "IEEE_FLOAT_32") switch
        {
            "INT_16" => isBig ? NumberFormat.BigInt16 : NumberFormat.Int16,
            "UINT_16" => isBig ? NumberFormat.BigUInt16 : NumberFormat.UInt16,
            "INT_32" => isBig ? NumberFormat.BigInt32 : NumberFormat.Int32,
            _ => NumberFormat.Float32,
        };
        if (Array.Find(PaddingKeys, key => header.Number(Section, key, 0, int.MaxValue) > 0) is { } padding)
        {
            throw header.Fault($"{padding} is {header.Text(Section, padding)}, and only a data file that holds nothing but samples can be read");
        }

        (Samples, var rest) = Math.DivRem(length, Channels * numbers.Bytes);
        CheckSamples(rest > 0, warnings);
    }

    public override FrameReader Frames(SafeFileHandle file, WantedChannel[] wanted)
    {
        if (!IsVectorized)
        {
            var bytes = Bytes(file, 0);
            return frame => numbers.ReadFrame(bytes.Take(Channels * numbers.Bytes), wanted, frame);
        }

        var places = Array.ConvertAll(wanted, channel => Bytes(file, channel.Index * Samples * numbers.Bytes, ChannelBufferBytes));
        return frame =>
        {
            for (var i = 0; i < wanted.Length; i++)
            {
                frame[i] = (float)(numbers.Read(places[i].Take(numbers.Bytes)) * wanted[i].Gain);
            }
        };
    }
}
