using Microsoft.Win32.SafeHandles;
using StreamDetect.Recordings.Text;
using StreamDetect.Signal;

namespace StreamDetect.Recordings.Edf;

/// <summary>EDF, EDF+, and BDF, which differs only in its three-byte samples.</summary>
internal sealed class EdfRecording : Recording
{
    private readonly EdfHeader header;
    private readonly EdfTimeline timeline;
    private readonly EdfChannel[] stored;

    private EdfRecording(EdfHeader header, EdfTimeline timeline, EdfChannel[] stored, List<string> warnings)
        : base(header.Path, [.. stored.Select(channel => channel.Description)], warnings)
    {
        this.header = header;
        this.timeline = timeline;
        this.stored = stored;
        Segments = [.. timeline.Runs.Select((run, i) => new Segment(run.OnsetSeconds, (timeline.EndOf(i) - run.FirstRecord) * header.RecordSeconds))];
    }

    public override string Format => header.Format;

    public override DateTime? Start => header.Start?.AddTicks((long)Math.Round(timeline.FirstOnsetSeconds * TimeSpan.TicksPerSecond));

    public override IReadOnlyList<Segment> Segments { get; }

    public override IReadOnlyList<Annotation> Annotations => timeline.Annotations;

    public static EdfRecording Read(string path, SafeFileHandle file)
    {
        var warnings = new List<string>();
        var header = new EdfHeader(path, file, warnings);
        var channels = ReadChannels(header, warnings);
        warnings.AddRange(channels
            .Where(channel => channel.Description.Meaning.IsEeg)
            .GroupBy(channel => channel.Signal.Label)
            .Where(twins => twins.Skip(1).Any(twin => Differ(header, file, twins.First(), twin)))
            .Select(twins => $"{twins.Count()} channels are labelled {Quoted.One(twins.Key)}, and their samples differ. Montages use the first."));
        return new EdfRecording(header, new EdfTimeline(header, file, warnings), channels, warnings);
    }

    internal override IEegSource OpenChannels(IReadOnlyList<int> indices, bool asStored = false) => new EdfSource(
        header, timeline, [.. indices.Select(i => asStored ? stored[i] with { Scale = new EdfScale(stored[i].Scale.Values) } : stored[i])], Duration);

    private protected override double Scale(int channel, double storedValue) => (storedValue * stored[channel].Scale.Gain) + stored[channel].Scale.Offset;

    private static EdfChannel[] ReadChannels(EdfHeader header, List<string> warnings)
    {
        var signals = header.Signals.Where(signal => !signal.HoldsAnnotations).ToArray();
        var meanings = ChannelLabel.ParseAll([.. signals.Select(signal => signal.Label)]);
        var scales = signals.Select((signal, i) => EdfScale.Of(signal, meanings[i], header.BytesPerSample == 3)).ToArray();
        warnings.AddRange(signals.Zip(scales)
            .Where(pair => pair.Second.Warning is not null)
            .GroupBy(pair => pair.Second.Warning, pair => pair.First.Label)
            .Select(alike => $"{Quoted.List(alike)}: {alike.Key}."));
        return
        [
            .. signals.Select((signal, i) => new EdfChannel(signal, scales[i].Scale, new RecordingChannel(
                signal.Label,
                meanings[i],
                signal.Unit,
                header.RateOf(signal),
                signal.SamplesPerRecord * header.Records,
                scales[i].Scale.Values)
            { LacksOnlyUnit = scales[i].Scale.LacksOnlyUnit })),
        ];
    }

    private static bool Differ(EdfHeader header, SafeFileHandle file, EdfChannel first, EdfChannel second)
    {
        if (first.Scale != second.Scale || first.Signal.SamplesPerRecord != second.Signal.SamplesPerRecord)
        {
            return true;
        }

        const int Step = 8192;
        Span<byte> left = stackalloc byte[Step], right = stackalloc byte[Step];
        var shareBytes = first.Signal.SamplesPerRecord * header.BytesPerSample;
        for (var record = 0L; shareBytes > 0 && record < header.Records; record++)
        {
            for (var at = 0; at < shareBytes; at += Step)
            {
                var count = Math.Min(Step, shareBytes - at);
                file.ReadExactly(left[..count], header.PositionOf(record, first.Signal.Offset + at), header.Path);
                file.ReadExactly(right[..count], header.PositionOf(record, second.Signal.Offset + at), header.Path);
                if (!left[..count].SequenceEqual(right[..count]))
                {
                    return true;
                }
            }
        }

        return false;
    }
}

internal sealed record EdfChannel(EdfSignal Signal, EdfScale Scale, RecordingChannel Description);
