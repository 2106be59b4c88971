using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using StreamDetect.Recordings.Edf;
using StreamDetect.Signal;

namespace StreamDetect.Recordings;

/// <summary>Writes EEG as EDF+, one record at a time.</summary>
public static class EdfWriter
{
    /// <summary>Steps of 0.1 µV.</summary>
    public const double DefaultRangeMicrovolts = 3276.7;

    /// <summary>
    /// Writes the whole file or nothing. EDF holds whole records only, so a last part record is filled with its last frame,
    /// and an annotation says so. A source with gaps gives EDF+D.
    /// </summary>
    /// <param name="rangeMicrovolts">Samples beyond plus or minus this are clipped.</param>
    /// <returns>How many samples were clipped, or were no number and became 0.</returns>
    public static long Write(
        string path, IEegSource source, DateTime? start = null, IEnumerable<Annotation>? annotations = null, double rangeMicrovolts = DefaultRangeMicrovolts)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(rangeMicrovolts, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(rangeMicrovolts, 9_999_999);
        if (source.Duration is null)
        {
            throw new ArgumentException("An endless source cannot be written to a file.", nameof(source));
        }

        var range = Math.Round(rangeMicrovolts, rangeMicrovolts < 99_999 ? 1 : 0);
        var spoiled = 0L;
        OutputFile.Write(path, stream => spoiled = Write(stream, source, new EdfRecordPlan(source, start, annotations ?? [], range)));
        return spoiled;
    }

    private static long Write(Stream stream, IEegSource source, EdfRecordPlan plan)
    {
        var channels = source.Layout.Labels.Count;
        float[] frames = new float[plan.RecordFrames * channels], read = new float[frames.Length];
        var stored = new short[frames.Length];
        long records = 0, spoiled = 0;
        int filled = 0;
        double onset = 0, freeFrom = 0;
        var hasGaps = false;
        stream.Position = EdfHeader.BlockBytes * (channels + 2);
        while (source.Read(read.AsSpan(filled * channels)) is { Frames: > 0 } block)
        {
            var arrived = read.AsSpan(filled * channels, block.Frames * channels);
            if (block.FollowsGap)
            {
                WriteRecord();
                hasGaps = true;
                onset = block.Start.TotalSeconds >= freeFrom - 1e-6
                    ? block.Start.TotalSeconds
                    : throw new StreamDetectException($"EDF cannot hold the gap before {block.Start.TotalSeconds:0.###} s: it ends inside a record.");
            }

            arrived.CopyTo(frames.AsSpan(filled * channels));
            filled += block.Frames;
            if (filled == plan.RecordFrames)
            {
                WriteRecord();
            }
        }

        WriteRecord();
        if (plan.HasUnwrittenAnnotations)
        {
            throw new StreamDetectException("The source ended before its stated duration, which leaves no room for the annotations.");
        }

        stream.Position = 0;
        stream.Write(Header(source.Layout, plan, records, hasGaps));
        return spoiled;

        void WriteRecord()
        {
            if (filled == 0)
            {
                return;
            }

            for (var channel = 0; channel < channels; channel++)
            {
                for (var frame = 0; frame < plan.RecordFrames; frame++)
                {
                    var value = Math.Round(frames[(Math.Min(frame, filled - 1) * channels) + channel] * (short.MaxValue / plan.RangeMicrovolts));
                    spoiled += frame < filled && !(Math.Abs(value) <= short.MaxValue) ? 1 : 0;
                    stored[(channel * plan.RecordFrames) + frame] = double.IsNaN(value) ? default : (short)Math.Clamp(value, -short.MaxValue, short.MaxValue);
                }
            }

            stream.Write(MemoryMarshal.AsBytes(stored.AsSpan()));
            stream.Write(plan.NextAnnotationShare(onset, filled));
            freeFrom = onset += plan.RecordSeconds;
            records++;
            filled = 0;
        }
    }

    private static byte[] Header(SignalLayout layout, EdfRecordPlan plan, long records, bool hasGaps)
    {
        var text = new StringBuilder();
        var start = plan.Start ?? new DateTime(1985, 1, 1);
        var startDate = plan.Start is null ? "X" : start.ToString("dd-MMM-yyyy", CultureInfo.InvariantCulture).ToUpperInvariant();
        Field(8, "0");
        Field(80, "X X X X");
        Field(80, $"Startdate {startDate} X X StreamDetect");
        Field(16, start.ToString("dd.MM.yyHH.mm.ss", CultureInfo.InvariantCulture));
        Field(8, EdfHeader.BlockBytes * (layout.Labels.Count + 2));
        Field(44, hasGaps ? "EDF+D" : "EDF+C");
        Field(8, records);
        Field(8, plan.RecordSeconds);
        Field(4, layout.Labels.Count + 1);
        foreach (var label in layout.Labels)
        {
            // A channel must not pass for the annotation signal.
            Field(16, label.Contains("DF Annotations", StringComparison.OrdinalIgnoreCase) ? label.Replace(' ', '_') : label);
        }

        Field(16, "EDF Annotations");
        Fields(80, "", "");
        Fields(8, "uV", "");
        Fields(8, -plan.RangeMicrovolts, -1);
        Fields(8, plan.RangeMicrovolts, 1);
        Fields(8, -short.MaxValue, short.MinValue);
        Fields(8, short.MaxValue, short.MaxValue);
        Fields(80, "", "");
        Fields(8, plan.RecordFrames, plan.AnnotationBytes / 2);
        Fields(32, "", "");
        return Encoding.ASCII.GetBytes(text.ToString());

        void Field(int width, object value) =>
            text.Append([.. Convert.ToString(value, CultureInfo.InvariantCulture)!.PadRight(width)[..width].Select(letter => letter is >= ' ' and <= '~' ? letter : '?')]);

        void Fields(int width, object ofChannels, object ofAnnotations)
        {
            foreach (var value in Enumerable.Repeat(ofChannels, layout.Labels.Count).Append(ofAnnotations))
            {
                Field(width, value);
            }
        }
    }
}
