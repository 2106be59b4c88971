using System.Globalization;
using StreamDetect.Recordings.Reading;
using StreamDetect.Recordings.Text;
using StreamDetect.Signal;

namespace StreamDetect.Recordings.Edf;

/// <summary>Reads EDF+ time-stamped annotation lists (TALs): onset [15 duration] 14 text 14 ... 00, in hex.</summary>
internal sealed class TalParser(Func<string, StreamDetectException> fault)
{
    public const byte EndOfText = 0x14;
    public const byte BeforeDuration = 0x15;

    private int textBytes;

    /// <summary>With onsets as stored.</summary>
    public List<Annotation> Annotations { get; } = [];

    public long BrokenLists { get; private set; }

    /// <summary>Reads one signal's share of a record. Returns the record's time, if the share keeps time and has it.</summary>
    public double? Read(ReadOnlySpan<byte> share, bool keepsTime)
    {
        double? recordTime = null;
        share = share.TrimEnd((byte)0);
        foreach (var range in share.Split((byte)0))
        {
            var list = share[range];
            if (list.IsEmpty)
            {
                continue;
            }

            var stampEnd = list.IndexOf(EndOfText);
            if (stampEnd < 0 || list[^1] != EndOfText || Stamp(list[..stampEnd]) is not { } stamp)
            {
                BrokenLists++;
            }
            else
            {
                var texts = list[(stampEnd + 1)..];
                keepsTime &= texts is [] or [EndOfText, ..];
                recordTime = keepsTime ? stamp.Onset : recordTime;
                ReadTexts(texts, stamp, mayRunOn: keepsTime);
            }

            keepsTime = false;
        }

        return recordTime;
    }

    private static (double Onset, double Duration)? Stamp(ReadOnlySpan<byte> stamp)
    {
        var split = stamp.IndexOf(BeforeDuration);
        var duration = split < 0 || split == stamp.Length - 1 ? 0 : Seconds(stamp[(split + 1)..]);
        return stamp is [(byte)'+' or (byte)'-', ..] && Seconds(split < 0 ? stamp : stamp[..split]) is { } onset && duration >= 0 ? (onset, duration.Value) : null;
    }

    private static double? Seconds(ReadOnlySpan<byte> text) =>
        (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : TextRow.ParseNumber(TextDecoder.Field(text))) is { } seconds
        && Math.Abs(seconds) <= Recording.LongestSeconds ? seconds : null;

    private void ReadTexts(ReadOnlySpan<byte> texts, (double Onset, double Duration) stamp, bool mayRunOn)
    {
        while (texts.IndexOf(EndOfText) is >= 0 and var end)
        {
            var text = texts[..end];
            texts = texts[(end + 1)..];

            // Nihon Kohden leaves out the NUL after the list that keeps time.
            if (mayRunOn && !texts.IsEmpty && text is [(byte)'+' or (byte)'-', ..] && Stamp(text) is { } next)
            {
                stamp = next;
            }
            else if (!text.IsEmpty)
            {
                Add(stamp.Onset, stamp.Duration, text);
            }
        }
    }

    private void Add(double onset, double duration, ReadOnlySpan<byte> text)
    {
        textBytes += text.Length;
        Annotations.Add(
            Annotations.Count == RecordingLimits.MostAnnotations ? throw fault($"the file has over the limit of {RecordingLimits.MostAnnotations} annotations")
            : textBytes > RecordingLimits.MostTextBytes ? throw fault($"the annotations' texts take over the limit of {RecordingLimits.MostTextBytes >> 20} MiB")
            : new Annotation(onset, duration, TextDecoder.Field(text)));
    }
}
