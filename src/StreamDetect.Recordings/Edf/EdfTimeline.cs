using Microsoft.Win32.SafeHandles;
using StreamDetect.Recordings.Reading;

namespace StreamDetect.Recordings.Edf;

/// <summary>Records that follow each other without a gap.</summary>
internal readonly record struct RecordRun(long FirstRecord, double OnsetSeconds);

/// <summary>When each record starts, and the annotations: one pass over the annotation signals.</summary>
internal sealed class EdfTimeline
{
    private readonly EdfHeader header;
    private readonly List<string> warnings;
    private readonly List<RecordRun> runs = [];
    private readonly double halfSampleSeconds;
    private double lastEndSeconds;
    private bool warnedOfJump;

    public EdfTimeline(EdfHeader header, SafeFileHandle file, List<string> warnings)
    {
        this.header = header;
        this.warnings = warnings;
        var mostSamples = header.Signals.Max(signal => signal.HoldsAnnotations ? 0 : signal.SamplesPerRecord);
        halfSampleSeconds = header.RecordSeconds / mostSamples / 2;
        if (mostSamples > 0 && header.Records > 0)
        {
            runs.Add(new RecordRun(0, 0));
        }

        var parser = ReadRecords(file);
        if (parser.BrokenLists > 0)
        {
            warnings.Add($"skipped {parser.BrokenLists} broken annotation {(parser.BrokenLists == 1 ? "list" : "lists")}.");
        }

        Annotations = [.. parser.Annotations.Select(note => note with { OnsetSeconds = SinceFirstSample(note.OnsetSeconds) }).OrderBy(note => note.OnsetSeconds)];
    }

    /// <summary>How long after the header's start time the first sample comes.</summary>
    public double FirstOnsetSeconds { get; private set; }

    public IReadOnlyList<RecordRun> Runs => runs;

    public IReadOnlyList<Annotation> Annotations { get; }

    /// <summary>The record after the run's last.</summary>
    public long EndOf(int run) => run + 1 < runs.Count ? runs[run + 1].FirstRecord : header.Records;

    private double SinceFirstSample(double onset) => Math.Round(onset - FirstOnsetSeconds, 9);

    private TalParser ReadRecords(SafeFileHandle file)
    {
        var parser = new TalParser(header.Fault);
        var signals = header.Signals.Where(signal => signal is { HoldsAnnotations: true, SamplesPerRecord: > 0 }).ToArray();
        if (header.Records == 0 || (signals.Length == 0 && !header.MayHaveGaps))
        {
            return parser;
        }

        var buffer = new byte[signals.Select(signal => signal.SamplesPerRecord).DefaultIfEmpty().Max() * header.BytesPerSample];
        for (var record = 0L; record < header.Records; record++)
        {
            double? time = null;
            for (var i = 0; i < signals.Length; i++)
            {
                var share = buffer.AsSpan(0, signals[i].SamplesPerRecord * header.BytesPerSample);
                file.ReadExactly(share, header.PositionOf(record, signals[i].Offset), header.Path);
                time = parser.Read(share, keepsTime: i == 0) ?? time;
            }

            Place(record, time);
        }

        return parser;
    }

    private void Place(long record, double? time)
    {
        if (record == 0)
        {
            FirstOnsetSeconds = time ?? 0;
        }

        if (runs.Count == 0)
        {
            return;
        }

        var onset = time is { } stored ? SinceFirstSample(stored)
            : header.MayHaveGaps ? throw header.Fault($"record {record + 1} has no time, which an {header.Format} file needs")
            : lastEndSeconds;
        if (Math.Abs(onset - lastEndSeconds) > halfSampleSeconds && !warnedOfJump)
        {
            var jump = $"record {record + 1} starts at {onset:0.######} s, while the one before it ends at {lastEndSeconds:0.######} s";
            if (header.MayHaveGaps)
            {
                StartRun(onset > lastEndSeconds ? new RecordRun(record, onset) : throw header.Fault($"time goes back: {jump}"));
            }
            else
            {
                warnings.Add($"{jump}. Read as continuous, as the header says.");
                warnedOfJump = true;
            }
        }

        lastEndSeconds = onset + header.RecordSeconds;
        if (EndOfLastRun(record + 1) > Recording.LongestSeconds)
        {
            throw header.Fault($"record {record + 1} makes the recording over ten years long");
        }
    }

    private double EndOfLastRun(long nextRecord) => runs[^1].OnsetSeconds + ((nextRecord - runs[^1].FirstRecord) * header.RecordSeconds);

    private void StartRun(RecordRun run)
    {
        // Records that each come a little early pass one by one, yet their samples can reach past the gap.
        if (EndOfLastRun(run.FirstRecord) is var end && run.OnsetSeconds < end)
        {
            throw header.Fault($"time goes back: record {run.FirstRecord + 1} starts at {run.OnsetSeconds:0.######} s, while the samples before it last until {end:0.######} s");
        }

        runs.Add(runs.Count < RecordingLimits.MostSegments ? run : throw header.Fault($"the gaps make over the limit of {RecordingLimits.MostSegments} segments"));
    }
}
