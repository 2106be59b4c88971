using Microsoft.Win32.SafeHandles;
using StreamDetect.Recordings.Reading;
using StreamDetect.Recordings.Text;
using StreamDetect.Signal;
using static StreamDetect.Recordings.BrainVision.BrainVisionFiles;

namespace StreamDetect.Recordings.BrainVision;

/// <summary>A header, with the data and marker files beside it.</summary>
internal sealed class BrainVisionRecording(string path, BrainVisionData data, ScaledChannel[] channels, BrainVisionMarkers markers, List<string> warnings)
    : FramedRecording(path, channels, markers.Runs, warnings)
{
    private const string ChannelSection = "Channel Infos";

    public override string Format => "BrainVision";

    public override DateTime? Start => markers.Start;

    public override IReadOnlyList<Annotation> Annotations => markers.Timed;

    public override IReadOnlyList<Annotation> StoredAnnotations => markers.Stored;

    private protected override string SamplesPath => data.Path;

    private protected override bool CanBeCut => !data.IsVectorized;

    public static BrainVisionRecording Read(string path)
    {
        var warnings = new List<string>();
        var header = ReadHeader(path);
        if (!header.Entries.Any(entry => entry.Section == TextRow.Key(Common)))
        {
            throw header.Fault($"this is not a BrainVision header: it has no [{Common}]");
        }

        var microseconds = header.Number(Common, "SamplingInterval", 1e6 / RecordingLimits.HighestRateHz, 1e12, whole: false) ?? throw header.Missing(Common, "SamplingInterval");
        var rateHz = Math.Round(1e6 / microseconds, 9);
        var data = BrainVisionData.Read(header, warnings);
        return new BrainVisionRecording(path, data, ReadChannels(header, data, rateHz, warnings), new BrainVisionMarkers(header, rateHz, data.Samples, warnings), warnings);
    }

    private protected override FrameReader Frames(SafeFileHandle file, WantedChannel[] wanted) => data.Frames(file, wanted);

    private static ScaledChannel[] ReadChannels(IniFile header, BrainVisionData data, double rateHz, List<string> warnings)
    {
        if (header.Find(ChannelSection, $"Ch{data.Channels + 1}") is { } extra)
        {
            throw header.Fault($"NumberOfChannels is {data.Channels}, but line {extra.Line} describes one more");
        }

        var lines = Enumerable.Range(1, data.Channels)
            .Select(number => Split(header.Find(ChannelSection, $"Ch{number}") ?? throw header.Missing(ChannelSection, $"Ch{number}")))
            .ToArray();
        var meanings = ChannelLabel.ParseAll([.. lines.Select(line => line.Label)]);
        ScaledChannel[] channels =
        [
            .. lines.Select((line, i) =>
                ScaledChannel.Of(line.Label, meanings[i], line.Unit, line.Resolution.Length == 0 ? 1 : TextRow.ParseNumber(line.Resolution) ?? 0, rateHz, data.Samples)),
        ];
        warnings.AddRange(lines.Where((_, i) => channels[i].Description.Values == ChannelValues.NoScale)
            .GroupBy(line => line.Resolution, line => line.Label)
            .Select(alike => $"{Quoted.List(alike)}: left out for want of a scale: the resolution is {Quoted.One(alike.Key)}."));
        return channels;
    }

    // A decimal comma splits the resolution in two, and no unit starts with a digit and is a number.
    private static (string Label, string Resolution, string Unit) Split(IniEntry line) => line.Fields.Concat(["", "", "", ""]).ToArray() switch
    {
        [var label, _, [_, ..] whole, [>= '0' and <= '9', ..] fraction, var unit, ..] when TextRow.ParseNumber($"{whole}.{fraction}") is not null => (label, $"{whole}.{fraction}", unit),
        var fields => (fields[0], fields[2], fields[3]),
    };
}
