using System.Globalization;
using System.Text;

namespace StreamDetect.Tests.Support;

/// <summary>Writes frames in the formats that the product only reads.</summary>
internal sealed record FormatWriter(IReadOnlyList<string> Labels, double RateHz, float[][] Frames)
{
    /// <param name="stampOf">A frame's time. By default it keeps to the nominal rate.</param>
    public byte[] Xdf(Func<int, double>? stampOf = null, int streams = 1)
    {
        var file = new List<byte>("XDF:"u8.ToArray());
        var channels = string.Concat(Labels.Select(label => $"<channel><label>{label}</label><unit>microvolts</unit></channel>"));
        for (var id = 1; id <= streams; id++)
        {
            Chunk(2, id, Encoding.UTF8.GetBytes(
                $"<info><name>Amp{id}</name><type>EEG</type><channel_count>{Labels.Count}</channel_count><nominal_srate>{RateHz}</nominal_srate>"
                + $"<channel_format>float32</channel_format><desc><channels>{channels}</channels></desc></info>"));
            Chunk(4, id, [.. BitConverter.GetBytes(100.0), .. BitConverter.GetBytes(0.1)]);
            foreach (var chunk in Frames.Index().Chunk(10))
            {
                Chunk(3, id, [1, (byte)chunk.Length, .. chunk.SelectMany(Sample)]);
            }
        }

        return [.. file];

        byte[] Sample((int Index, float[] Item) frame) =>
            [8, .. BitConverter.GetBytes(100 + (stampOf?.Invoke(frame.Index) ?? (frame.Index / RateHz))), .. frame.Item.SelectMany(BitConverter.GetBytes)];

        void Chunk(byte tag, int id, byte[] content) => file.AddRange([4, .. BitConverter.GetBytes(content.Length + 6), tag, 0, .. BitConverter.GetBytes(id), .. content]);
    }

    /// <summary>Returns the path of the file with the samples.</summary>
    /// <param name="form">"xdf", or BrainVision's DataFormat and DataOrientation with a dash between them.</param>
    public string Write(string stem, string form)
    {
        if (form.Split('-') is not [var format, var orientation])
        {
            File.WriteAllBytes($"{stem}.xdf", Xdf());
            return $"{stem}.xdf";
        }

        var rows = orientation == "MULTIPLEXED" ? Frames : [.. Labels.Select((_, i) => Array.ConvertAll(Frames, frame => frame[i]))];
        File.WriteAllBytes($"{stem}.eeg", format == "ASCII"
            ? Encoding.ASCII.GetBytes(string.Concat(rows.Select(row => string.Join(' ', row.Select(value => (2 * value).ToString(CultureInfo.InvariantCulture))) + "\r\n")))
            : [.. rows.SelectMany(row => row).SelectMany(value => BitConverter.GetBytes(2 * value))]);
        File.WriteAllText($"{stem}.vmrk", "Brain Vision Data Exchange Marker File, Version 1.0\n[Marker Infos]\nMk1=New Segment,,1,1,0,20300102030405000000\n");
        File.WriteAllText($"{stem}.vhdr", $"""
            Brain Vision Data Exchange Header File Version 1.0
            [Common Infos]
            DataFile=$b.eeg
            MarkerFile=$b.vmrk
            DataFormat={format}
            DataOrientation={orientation}
            NumberOfChannels={Labels.Count}
            SamplingInterval={1e6 / RateHz}
            [Binary Infos]
            BinaryFormat=IEEE_FLOAT_32
            [Channel Infos]
            {string.Join('\n', Labels.Select((label, i) => $"Ch{i + 1}={label},,0.5,µV"))}
            """);
        return $"{stem}.eeg";
    }
}
