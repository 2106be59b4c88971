using System.Text;

namespace StreamDetect.Recordings.Tests;

/// <summary>A small EDF+ file made without the product's writer, in which any field can be wrong. Sample n of channel c is n + 1000c.</summary>
internal sealed record EdfBytes
{
    public string[] Labels { get; init; } = ["Fp1", "F7"];

    public int[] SamplesPerRecord { get; init; } = [4, 4];

    public string Date { get; init; } = "02.06.15";

    public string RecordingField { get; init; } = "Startdate X";

    public string Reserved { get; init; } = "EDF+C";

    public string? HeaderSize { get; init; }

    public string? RecordCount { get; init; }

    public string Duration { get; init; } = "1";

    /// <summary>The first channel's unit, then its physical and digital limits. The other channels are sound.</summary>
    public string FirstScale { get; init; } = "uV|-32768|32767|-32768|32767";

    /// <summary>Each record's annotation bytes, with | for 0x14, ~ for 0x15 and # for NUL.</summary>
    public string[] Records { get; init; } = ["+0||#", "+1||#", "+2||#"];

    public int AnnotationSamples { get; init; } = 32;

    public int ExtraBytes { get; init; }

    public Recording Open(ScratchFolder folder)
    {
        var path = folder.PathOf("made.edf");
        File.WriteAllBytes(path, ToBytes());
        return Recording.Open(path);
    }

    public byte[] ToBytes()
    {
        var count = Labels.Length + 1;
        string[][] scales = [FirstScale.Split('|'), .. Enumerable.Repeat(new EdfBytes().FirstScale.Split('|'), Labels.Length)];
        var header = $"{"0",-88}{RecordingField,-80}{Date,-8}10.41.57{HeaderSize ?? $"{256 * (count + 1)}",-8}{Reserved,-44}{RecordCount ?? $"{Records.Length}",-8}{Duration,-8}{count,-4}"
            + string.Concat(Labels.Append("EDF Annotations").Select(label => label.PadRight(16)))
            + new string(' ', 80 * count)
            + string.Concat(Enumerable.Range(0, 5).SelectMany(field => scales.Select(scale => scale[field].PadRight(8))))
            + new string(' ', 80 * count)
            + string.Concat(SamplesPerRecord.Append(AnnotationSamples).Select(samples => $"{samples,-8}"))
            + new string(' ', 32 * count);
        List<byte> bytes = [.. Encoding.Latin1.GetBytes(header)];
        foreach (var (record, notes) in Records.Index())
        {
            foreach (var (channel, samples) in SamplesPerRecord.Index())
            {
                bytes.AddRange(Enumerable.Range(record * samples, samples).SelectMany(n => BitConverter.GetBytes((short)(n + (1000 * channel)))));
            }

            bytes.AddRange(Encoding.Latin1.GetBytes(notes.Replace('|', '\x14').Replace('~', '\x15').Replace('#', '\0').PadRight(2 * AnnotationSamples, '\0')));
        }

        return [.. bytes, .. new byte[ExtraBytes]];
    }
}
