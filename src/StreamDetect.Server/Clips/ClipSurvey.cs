using StreamDetect.Recordings;
using StreamDetect.Signal;

namespace StreamDetect.Server.Clips;

/// <summary>Looks over a clip's samples, to choose each channel's range and to mark what EDF cannot hold.</summary>
internal sealed class ClipSurvey(SignalLayout layout)
{
    public const string Gap = "BAD_ACQ_SKIP";
    public const string NotANumber = "Not a number";

    // Steps of 1 µV. A wider range would give up the whole clip's EEG to keep one artefact.
    private const int WidestRangeMicrovolts = 2 * short.MaxValue;
    private const int LargestMicrovolts = 9_999_998;

    private readonly List<(long First, long End, ChannelExtent[] Channels)> pieces = [];

    public long Frames => pieces.Count == 0 ? 0 : pieces[^1].End;

    public static string FaultText(string fault, string? label) => $"{fault}: {label}";

    public void Add(long firstFrame, ReadOnlySpan<float> frames)
    {
        var channels = new ChannelExtent[layout.Labels.Count];
        for (var channel = 0; channel < channels.Length; channel++)
        {
            channels[channel] = ChannelExtent.Of(frames, channel, channels.Length);
        }

        pieces.Add((firstFrame, firstFrame + (frames.Length / channels.Length), channels));
    }

    public (int Low, int High) RangeOf(int channel)
    {
        var extents = pieces.Select(piece => piece.Channels[channel]).Where(extent => !extent.IsEmpty).DefaultIfEmpty().OrderBy(extent => extent.Low).ToList();
        double low = extents[0].Low, high = extents.Max(extent => extent.High), usual = extents[extents.Count / 2].Low;
        if (high - low > WidestRangeMicrovolts)
        {
            (low, high) = (Math.Max(low, usual - (WidestRangeMicrovolts / 2)), Math.Min(high, usual + (WidestRangeMicrovolts / 2)));
        }

        return ((int)Math.Clamp(Math.Floor(low), -LargestMicrovolts, LargestMicrovolts), (int)Math.Clamp(Math.Floor(high), -LargestMicrovolts, LargestMicrovolts) + 1);
    }

    /// <summary>Under the name that MNE knows for samples that were never acquired.</summary>
    public IEnumerable<Annotation> Gaps() => pieces
        .Select((piece, index) => (From: index == 0 ? 0 : pieces[index - 1].End, To: piece.First))
        .Where(gap => gap.To > gap.From)
        .Select(gap => Note(gap.From, gap.To, Gap));

    public IEnumerable<Annotation> FaultsOf(int channel, (int Low, int High) range) =>
    [
        .. Stretches(channel, extent => extent.HasHoles, NotANumber),
        .. Stretches(channel, extent => extent.Low < range.Low || extent.High > range.High, "Out of range"),
    ];

    private IEnumerable<Annotation> Stretches(int channel, Func<ChannelExtent, bool> isFaulty, string fault)
    {
        List<(long First, long End)> stretches = [];
        foreach (var (first, end, _) in pieces.Where(piece => isFaulty(piece.Channels[channel])))
        {
            // A fault that comes back within a second is the same one.
            if (stretches.Count > 0 && first - stretches[^1].End < layout.RateHz)
            {
                stretches[^1] = (stretches[^1].First, end);
            }
            else
            {
                stretches.Add((first, end));
            }
        }

        return stretches.Select(stretch => Note(stretch.First, stretch.End, FaultText(fault, layout.Labels[channel])));
    }

    private Annotation Note(long firstFrame, long endFrame, string text) => new(firstFrame / layout.RateHz, (endFrame - firstFrame) / layout.RateHz, text);
}
