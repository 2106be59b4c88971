using Microsoft.Win32.SafeHandles;
using StreamDetect.Recordings.Reading;
using static StreamDetect.Recordings.BrainVision.BrainVisionFiles;

namespace StreamDetect.Recordings.BrainVision;

/// <summary>A data file, and how its header says that it is laid out.</summary>
internal abstract class BrainVisionData(IniFile header, string path, long length)
{
    /// <summary>A vectorized file is read at one place for each channel.</summary>
    private protected const int ChannelBufferBytes = 4096;

    public string Path => path;

    public int Channels { get; } = (int)(header.Number(Common, "NumberOfChannels", 1, RecordingLimits.MostChannels) ?? throw header.Missing(Common, "NumberOfChannels"));

    public bool IsVectorized { get; } = header.Word(Common, "DataOrientation", required: false, "MULTIPLEXED", "VECTORIZED") == "VECTORIZED";

    public long Samples { get; private protected set; }

    private protected long? StatedSamples { get; } = header.Number(Common, "DataPoints", 0, 1e15) is > 0 and var stated ? (long)stated : null;

    public static BrainVisionData Read(IniFile header, List<string> warnings)
    {
        _ = header.Word(Common, "DataType", required: false, "TIMEDOMAIN");
        var isText = header.Word(Common, "DataFormat", required: header.Text("Binary Infos", "BinaryFormat") is null, "BINARY", "ASCII") == "ASCII";
        var path = DataOf(header, warnings);
        using var file = InputFile.Open(path);
        return isText ? new AsciiData(header, path, file, warnings) : new BinaryData(header, path, RandomAccess.GetLength(file), warnings);
    }

    public abstract FrameReader Frames(SafeFileHandle file, WantedChannel[] wanted);

    private protected ByteReader Bytes(SafeFileHandle file, long from, int bufferBytes = ByteReader.UsualBufferBytes) => new(file, path, length, bufferBytes) { Position = from };

    private protected void CheckSamples(bool endsInsideSample, List<string> warnings)
    {
        var doubt = StatedSamples is { } stated && stated != Samples ? $"DataPoints is {stated}, but the data file holds {Samples} samples"
            : endsInsideSample ? $"the data file ends inside a sample, after {Samples} whole ones"
            : null;
        if (doubt is not null)
        {
            warnings.Add(IsVectorized ? throw header.Fault($"{doubt}. It is VECTORIZED, so where each channel starts is unknown") : $"{doubt}. Read the whole samples that are there.");
        }
    }
}
