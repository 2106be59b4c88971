using System.Globalization;
using System.Text;
using StreamDetect.Signal;

namespace StreamDetect.Recordings.Edf;

/// <summary>The size of a new file's records, and which annotations go into each.</summary>
internal sealed class EdfRecordPlan
{
    // The list that keeps time, and the one that marks padding.
    private const int FixedBytes = 80;

    private readonly Queue<byte[]> unwritten;

    public EdfRecordPlan(IEegSource source, DateTime? start, IEnumerable<Annotation> annotations)
    {
        Start = start;
        (RecordFrames, RecordSeconds) = RecordSize(source.Layout.RateHz);

        unwritten = new Queue<byte[]>(annotations.Select(List));

        // Gaps make the number of records unknown, so a short list goes into the first, and only a long one is spread out.
        var sizes = unwritten.Select(list => list.Length).DefaultIfEmpty().ToArray();
        var spreadOver = Math.Max(1, (int)(source.Duration!.Value.TotalSeconds / RecordSeconds / 4));
        AnnotationBytes = (FixedBytes + Math.Min(sizes.Sum(), Math.Max(512, (sizes.Sum() / spreadOver) + sizes.Max())) + 1) / 2 * 2;
    }

    public DateTime? Start { get; }

    public int RecordFrames { get; }

    public double RecordSeconds { get; }

    public int AnnotationBytes { get; }

    public bool HasUnwrittenAnnotations => unwritten.Count > 0;

    public byte[] NextAnnotationShare(double onsetSeconds, int realFrames)
    {
        List<byte> share = [.. List(new Annotation(onsetSeconds, 0, ""))];
        if (realFrames < RecordFrames)
        {
            var realSeconds = RecordSeconds * realFrames / RecordFrames;
            share.AddRange(List(new Annotation(onsetSeconds + realSeconds, RecordSeconds - realSeconds, "Padding")));
        }

        while (unwritten.TryPeek(out var list) && share.Count + list.Length <= AnnotationBytes)
        {
            share.AddRange(unwritten.Dequeue());
        }

        return [.. share, .. new byte[AnnotationBytes - share.Count]];
    }

    /// <summary>Whole seconds where the rate allows. Otherwise the nearest duration that the field's eight characters can hold.</summary>
    private static (int Frames, double Seconds) RecordSize(double rateHz)
    {
        var seconds = Enumerable.Range(1, 4).FirstOrDefault(whole => double.IsInteger(Math.Round(rateHz * whole, 9)));
        var frames = Math.Max(1, (int)Math.Round(rateHz * Math.Max(seconds, 1)));
        return (frames, Math.Round(frames / rateHz, 6));
    }

    private byte[] List(Annotation note) => List(note, Start);

    public static byte[] List(Annotation note, DateTime? start)
    {
        // The header holds whole seconds. The rest is added to every onset.
        var subsecond = (double)((start?.Ticks ?? 0) % TimeSpan.TicksPerSecond) / TimeSpan.TicksPerSecond;
        var onset = (note.OnsetSeconds + subsecond).ToString("+0.#######;-0.#######;+0", CultureInfo.InvariantCulture);
        var duration = note.DurationSeconds > 0 ? (char)TalParser.BeforeDuration + note.DurationSeconds.ToString("0.#######", CultureInfo.InvariantCulture) : "";
        const char End = (char)TalParser.EndOfText;
        return Encoding.UTF8.GetBytes($"{onset}{duration}{End}{PlainText.OneLine(note.Text)}{End}\0");
    }
}
