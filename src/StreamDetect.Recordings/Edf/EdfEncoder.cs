using System.Runtime.InteropServices;
using StreamDetect.Signal;

namespace StreamDetect.Recordings.Edf;

/// <summary>Turns a source into the header and the records of an EDF+ file.</summary>
/// <param name="ranges">Each channel's, in microvolts.</param>
internal sealed class EdfEncoder(IEegSource source, DateTime? startsAt, IEnumerable<Annotation> annotations, (double Low, double High)[] ranges)
{
    private readonly EdfRecordPlan plan = source.Duration is null
        ? throw new ArgumentException("An endless source cannot be written to a file.", nameof(source))
        : new(source, startsAt, annotations);

    public int HeaderBytes => EdfHeader.BlockBytes * (ranges.Length + 2);

    /// <summary>If there are no gaps.</summary>
    public long RecordsExpected => (long)Math.Ceiling(Math.Round(source.Duration!.Value.TotalSeconds * source.Layout.RateHz) / plan.RecordFrames);

    public long RecordsMade { get; private set; }

    public bool HasGaps { get; private set; }

    /// <summary>How many samples were clipped, or were no number.</summary>
    public long Spoiled { get; private set; }

    /// <summary>Reads the source to its end. Each record overwrites the one before.</summary>
    public IEnumerable<byte[]> Records()
    {
        var channels = ranges.Length;
        float[] frames = new float[plan.RecordFrames * channels], read = new float[frames.Length];
        var record = new byte[(frames.Length * sizeof(short)) + plan.AnnotationBytes];
        var filled = 0;
        double onset = 0;
        while (source.Read(read.AsSpan(filled * channels)) is { Frames: > 0 } block)
        {
            var arrivedAt = filled * channels;
            if (block.FollowsGap)
            {
                if (filled > 0)
                {
                    yield return NextRecord();
                }

                HasGaps = true;
                onset = block.Start.TotalSeconds >= onset - 1e-6
                    ? block.Start.TotalSeconds
                    : throw new StreamDetectException($"EDF cannot hold the gap before {block.Start.TotalSeconds:0.###} s: it ends inside a record.");
            }

            Array.Copy(read, arrivedAt, frames, filled * channels, block.Frames * channels);
            filled += block.Frames;
            if (filled == plan.RecordFrames)
            {
                yield return NextRecord();
            }
        }

        if (filled > 0)
        {
            yield return NextRecord();
        }

        if (plan.HasUnwrittenAnnotations)
        {
            throw new StreamDetectException("The source ended before its stated duration, which leaves no room for the annotations.");
        }

        byte[] NextRecord()
        {
            Quantise(frames, filled, MemoryMarshal.Cast<byte, short>(record.AsSpan()));
            plan.NextAnnotationShare(onset, filled).CopyTo(record, frames.Length * sizeof(short));
            (onset, filled) = (onset + plan.RecordSeconds, 0);
            RecordsMade++;
            return record;
        }
    }

    public byte[] Header(long records) =>
        new EdfHeaderText(plan.Start, plan.RecordSeconds, plan.RecordFrames, plan.AnnotationBytes) { HasGaps = HasGaps }.Encode(records, source.Layout.Labels, ranges);

    private void Quantise(float[] frames, int filled, Span<short> stored)
    {
        foreach (var (channel, (low, high)) in ranges.Index())
        {
            var (middle, stepsPerMicrovolt) = ((low + high) / 2, short.MaxValue / ((high - low) / 2));
            for (var frame = 0; frame < plan.RecordFrames; frame++)
            {
                var sample = frames[(Math.Min(frame, filled - 1) * ranges.Length) + channel];
                var steps = Math.Round(((float.IsNaN(sample) ? 0 : sample) - middle) * stepsPerMicrovolt);
                Spoiled += frame < filled && (float.IsNaN(sample) || Math.Abs(steps) > short.MaxValue) ? 1 : 0;
                stored[(channel * plan.RecordFrames) + frame] = (short)Math.Clamp(steps, -short.MaxValue, short.MaxValue);
            }
        }
    }
}
