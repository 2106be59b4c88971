using StreamDetect.Recordings;
using StreamDetect.Signal;

namespace StreamDetect.Training.Data;

/// <summary>A recording as it might have been, with its labels moved to match. Nothing is read until the result is opened.</summary>
internal static class Variations
{
    /// <summary>Slower, for a factor above 1: the same samples at another rate, so every rhythm shifts in frequency.</summary>
    public static LabelledRecording Stretched(this LabelledRecording recording, double factor) => recording with
    {
        Events = Retime(recording.Events, seconds => seconds * factor),
        Open = () => new StretchedSource(recording.Open(), factor),
    };

    /// <summary>As if the electrodes had gone on at one moment, and come off at another.</summary>
    public static LabelledRecording Between(this LabelledRecording recording, double fromSeconds, double toSeconds) => recording with
    {
        Events = Retime(recording.Events, seconds => seconds - fromSeconds),
        Open = () => new ExcerptSource(recording.Open(), fromSeconds, toSeconds),
    };

    /// <summary>With simulated events added to its electrodes. Their seizures and spikes join the labels.</summary>
    public static LabelledRecording WithAdded(this LabelledRecording recording, SimulationPlan plan) => recording with
    {
        Events = recording.Events with { Events = [.. recording.Events.Events, .. new SimulatedEeg(plan).Truth] },
        Open = () => new OverlaySource(recording.Open(), plan),
    };

    private static EventsFile Retime(EventsFile labels, Func<double, double> move) => labels with
    {
        Events = [.. labels.Events.Select(row => row with { OnsetSeconds = move(row.OnsetSeconds), DurationSeconds = move(row.EndSeconds) - move(row.OnsetSeconds) })],
    };

    private sealed class StretchedSource(IEegSource inner, double factor) : ChangedSource(inner)
    {
        public override SignalLayout Layout { get; } = inner.Layout with { RateHz = inner.Layout.RateHz / factor };

        public override TimeSpan? Duration => Inner.Duration * factor;

        public override EegBlock Read(Span<float> frames) => Inner.Read(frames) is var block ? block with { Start = block.Start * factor } : default;
    }

    private sealed class ExcerptSource(IEegSource inner, double fromSeconds, double toSeconds) : ChangedSource(inner)
    {
        public override TimeSpan? Duration => TimeSpan.FromSeconds(Math.Min(toSeconds, Inner.Duration?.TotalSeconds ?? toSeconds) - fromSeconds);

        public override EegBlock Read(Span<float> frames)
        {
            while (Inner.Read(frames) is { Frames: > 0 } block && FramesBefore(toSeconds, block) is > 0 and var end)
            {
                var first = FramesBefore(fromSeconds, block);
                if (first < end)
                {
                    frames[(first * Layout.Labels.Count)..(end * Layout.Labels.Count)].CopyTo(frames);
                    return block with { Frames = end - first, Start = block.Start + Layout.TimeOf(first) - TimeSpan.FromSeconds(fromSeconds) };
                }
            }

            return default;
        }

        private int FramesBefore(double seconds, EegBlock block) => (int)Math.Clamp(Math.Round((seconds - block.Start.TotalSeconds) * Layout.RateHz), 0, block.Frames);
    }

    private sealed class OverlaySource : ChangedSource
    {
        private readonly SimulatedEeg overlay;
        private readonly int[][] electrodes;
        private float[] added = [];

        public OverlaySource(IEegSource inner, SimulationPlan plan)
            : base(inner)
        {
            overlay = new SimulatedEeg(plan with { RateHz = Layout.RateHz, Duration = null });
            var simulated = overlay.Layout.Labels.ToList();
            electrodes = [.. ChannelLabel.ParseAll(Layout.Labels).Select(label => (label.Name ?? "").Split('-').Select(site => simulated.IndexOf(site)).ToArray())];
        }

        public override EegBlock Read(Span<float> frames)
        {
            var block = Inner.Read(frames);
            var width = overlay.Layout.Labels.Count;
            Array.Resize(ref added, Math.Max(1, block.Frames) * width);
            overlay.Read(added);
            for (var frame = 0; frame < block.Frames; frame++)
            {
                for (var channel = 0; channel < electrodes.Length; channel++)
                {
                    var sites = electrodes[channel];
                    frames[(frame * electrodes.Length) + channel] += At(frame, sites[0]) - (sites.Length > 1 ? At(frame, sites[1]) : 0);
                }
            }

            return block;

            float At(int frame, int electrode) => electrode < 0 ? 0 : added[(frame * width) + electrode];
        }
    }
}
