using StreamDetect.Recordings.Text;

namespace StreamDetect.Recordings;

/// <summary>Which of a recording's channels are analysed, and why others are not.</summary>
internal sealed class EegSelection
{
    private readonly IReadOnlyList<RecordingChannel> channels;

    public EegSelection(IReadOnlyList<RecordingChannel> channels)
    {
        this.channels = channels;
        var byRate = Enumerable.Range(0, channels.Count)
            .Where(i => channels[i] is { Meaning.IsEeg: true, Values: ChannelValues.Microvolts, RateHz: > 0 })
            .GroupBy(i => channels[i].RateHz)
            .OrderByDescending(sameRate => sameRate.Count())
            .ThenByDescending(sameRate => sameRate.Key)
            .ToArray();
        Indices = byRate.Length == 0 ? [] : [.. byRate[0]];
        Warnings =
        [
            .. byRate.Skip(1).Select(other =>
                $"left out {Quoted.List(other.Select(i => channels[i].Label))}: at {other.Key:0.###} Hz, while the other EEG is at {byRate[0].Key:0.###} Hz."),
        ];
    }

    public IReadOnlyList<int> Indices { get; }

    public IReadOnlyList<string> Warnings { get; }

    public string WhyEmpty
    {
        get
        {
            var named = channels.Where(channel => channel.Meaning.IsEeg).Select(channel => channel.Label).ToArray();
            return "no usable EEG channel: " + (channels.Count, named.Length) switch
            {
                (0, _) => "the file holds no signals.",
                (_, 0) => $"no label names an electrode such as Fp1 or a pair such as Fp1-F7. The labels are {Quoted.List(channels.Select(channel => channel.Label))}.",
                _ => $"the file gives no samples with a scale in volts for {Quoted.List(named)}.",
            };
        }
    }
}
