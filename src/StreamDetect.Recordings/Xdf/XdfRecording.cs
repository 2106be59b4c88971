using Microsoft.Win32.SafeHandles;
using StreamDetect.Recordings.Reading;
using StreamDetect.Recordings.Text;
using StreamDetect.Signal;

namespace StreamDetect.Recordings.Xdf;

/// <summary>One signal stream of an XDF file, with the string streams as its annotations. It has no channels until a stream is chosen.</summary>
internal sealed class XdfRecording(XdfIndex index, XdfStream? chosen, ScaledChannel[] channels, IReadOnlyList<FrameRun> runs, Annotation[] markers, List<string> warnings)
    : FramedRecording(index.Path, channels, runs, warnings)
{
    private static readonly string[] OtherChannelTypes = ["ECG", "EKG", "EOG", "EMG", "TRIG", "MARKER", "RESP", "ACCEL"];

    public override string Format => "XDF";

    public override DateTime? Start => null;

    public override IReadOnlyList<Annotation> Annotations => markers;

    public override IReadOnlyList<StreamSummary> Streams =>
        [.. index.Streams.Select(one => new StreamSummary(one.Id, one.Name, one.Type, one.ChannelCount, one.RateHz, one.Samples, ChoiceOf(index, one)))];

    public override string? WhyNoStream => chosen is not null ? null
        : index.Streams.Count(IsEeg) is > 1 and var count ? $"{count} streams are of type EEG. {Advice(index)}"
        : $"no stream of type EEG has samples at a regular rate. {Advice(index)}";

    public static XdfRecording Read(string path, SafeFileHandle file, string? wanted)
    {
        var warnings = new List<string>();
        var index = new XdfIndex(path, file, warnings);
        warnings.AddRange(index.Streams.Where(one => one.Fault is not null).Select(one => $"left out the stream {Quoted.One(one.Name)}: its {one.Fault}."));
        if (Choose(index, wanted) is not { } chosen)
        {
            return new XdfRecording(index, null, [], [], [], warnings);
        }

        var timeline = new XdfTimeline(index, chosen, file, warnings);
        XdfStream[] texts = [.. index.Streams.Where(one => one is { Numbers: null, Samples: > 0 })];
        if (texts.Prepend(chosen).Where(one => one.Offsets.Count == 0).Select(one => one.Name).ToArray() is { Length: > 0 } adrift)
        {
            warnings.Add($"there are no clock offsets for {Quoted.List(adrift)}. Took the time stamps as stored.");
        }

        return new XdfRecording(index, chosen, ReadChannels(chosen, warnings), timeline.Runs, ReadMarkers(index, texts, file, timeline.Stamped[0].First), warnings);
    }

    private protected override FrameReader Frames(SafeFileHandle file, WantedChannel[] wanted)
    {
        var cursor = new XdfCursor(index, chosen!, file);
        return frame =>
        {
            _ = cursor.Next();
            chosen!.Numbers!.ReadFrame(cursor.ReadNumbers(), wanted, frame);
        };
    }

    private static bool IsEeg(XdfStream stream) => stream.IsSignal && stream.Type.Equals("EEG", StringComparison.OrdinalIgnoreCase);

    private static string? ChoiceOf(XdfIndex index, XdfStream stream) => !stream.IsSignal ? null
        : stream.Name.Length > 0 && index.Streams.Count(one => one.IsSignal && one.Name == stream.Name) == 1 ? stream.Name
        : $"id:{stream.Id}";

    private static string Advice(XdfIndex index) =>
        index.Streams.Select(one => ChoiceOf(index, one)).OfType<string>().ToArray() is { Length: > 0 } choices ? $"Pass --stream with one of {Quoted.List(choices)}."
        : index.Streams.FirstOrDefault(one => one.Fault is not null) is { } bad ? $"In the stream {Quoted.One(bad.Name)}, {bad.Fault}."
        : index.Streams.Count > 0 ? $"Nor has any other: the streams are {Quoted.List(index.Streams.Select(one => one.Name))}."
        : "The file holds no streams.";

    private static XdfStream? Choose(XdfIndex index, string? wanted)
    {
        if (wanted is null)
        {
            return index.Streams.Where(IsEeg).ToArray() is [var only] ? only : null;
        }

        var signals = index.Streams.Where(one => one.IsSignal).ToList();
        var named = signals.FindAll(one => one.Name == wanted || $"id:{one.Id}" == wanted);
        return (named.Count > 0 ? named : signals.FindAll(one => one.Name.Equals(wanted, StringComparison.OrdinalIgnoreCase))) switch
        {
            [var only] => only,
            [] => throw new StreamDetectException($"{index.Path}: no stream named {Quoted.One(wanted)} has numbers at a regular rate. {Advice(index)}"),
            var several => throw new StreamDetectException($"{index.Path}: {several.Count} streams are named {Quoted.One(wanted)}. {Advice(index)}"),
        };
    }

    private static ScaledChannel[] ReadChannels(XdfStream stream, List<string> warnings)
    {
        var described = stream.Channels.Count == stream.ChannelCount ? stream.Channels : [.. Enumerable.Repeat(new XdfChannel("", "", ""), stream.ChannelCount)];
        if (described.Count(channel => channel.Label.Length == 0) is > 0 and var unlabelled)
        {
            var why = stream.HasBrokenXml ? "header is broken XML"
                : stream.Channels.Count is > 0 and var count && count != stream.ChannelCount ? $"header describes {count} channels of {stream.ChannelCount}"
                : $"header has no label for {unlabelled} of {stream.ChannelCount} channels";
            warnings.Add($"the stream's {why}. Numbered the channels: their meaning is unknown. Name them with --channels.");
        }

        string[] labels = [.. described.Select((channel, i) => channel.Label.Length > 0 ? channel.Label : $"{i + 1}")];
        if (labels.Where((_, i) => described[i].Unit.Length == 0).ToArray() is { Length: > 0 } bare)
        {
            warnings.Add($"{Quoted.List(bare)}: there is no unit. Took microvolts; --unit gives another.");
        }

        // An electrode's name on a channel of another type, such as Fp1 used for the eyes, is no EEG.
        var meanings = ChannelLabel.ParseAll(
            [.. labels.Select((label, i) => Array.Find(OtherChannelTypes, type => described[i].Type.Contains(type, StringComparison.OrdinalIgnoreCase)) ?? label)]);
        return [.. labels.Select((label, i) => ScaledChannel.Of(label, meanings[i], described[i].Unit, 1, stream.RateHz, stream.Samples))];
    }

    private static Annotation[] ReadMarkers(XdfIndex index, XdfStream[] streams, SafeFileHandle file, double origin)
    {
        if (streams.Sum(stream => stream.Samples) > RecordingLimits.MostAnnotations)
        {
            throw index.Fault($"it holds over the limit of {RecordingLimits.MostAnnotations} markers");
        }

        var markers = new List<Annotation>();
        long bytesLeft = RecordingLimits.MostTextBytes;
        foreach (var stream in streams)
        {
            var (cursor, clock) = (new XdfCursor(index, stream, file), new XdfClock(stream.Offsets));
            while (cursor.Next())
            {
                markers.Add(new Annotation(Math.Round(clock.Synchronise(cursor.Stamp) - origin, 9), 0, cursor.ReadText(ref bytesLeft)));
            }
        }

        return [.. markers.OrderBy(marker => marker.OnsetSeconds)];
    }
}
