using StreamDetect.Recordings;
using StreamDetect.Signal;

namespace StreamDetect.Server.Clips;

/// <summary>A stream's latest EEG, at 16 bits a sample. One thread adds, any may read, and neither allocates.</summary>
internal sealed class EegRing
{
    // No longer than the shortest gap, so that blocks which gaps cut short never cost the ring any of its span.
    private const double BlockSeconds = 0.25;
    private const ushort NoNumber = ushort.MaxValue;

    private readonly Lock gate = new();
    private readonly int channels;
    private readonly int blockFrames;
    private readonly (TimeSpan Start, int Frames)[] blocks;

    // Each channel of each block has its own scale, so a DC offset costs no precision, and an artefact costs it for one block.
    private readonly (float Low, float Step)[] scales;
    private readonly ushort[][] packed;

    // The newest block stays as it came until the next one starts.
    private readonly float[] unpacked;
    private long newest;

    public EegRing(SignalLayout layout, TimeSpan span)
    {
        (Layout, channels, blockFrames) = (layout, layout.Labels.Count, (int)(layout.RateHz * BlockSeconds));
        blocks = new (TimeSpan, int)[(int)Math.Ceiling(span.TotalSeconds * layout.RateHz / blockFrames) + 1];
        scales = new (float, float)[blocks.Length * channels];
        unpacked = new float[blockFrames * channels];

        // Pinned, or the collector would copy every ring twice as it ages, and keep the room that this took.
        packed = [.. blocks.Select(_ => GC.AllocateArray<ushort>(unpacked.Length, pinned: true))];
    }

    public SignalLayout Layout { get; }

    /// <summary>The sample time just after the latest frame.</summary>
    public TimeSpan End
    {
        get
        {
            using var held = gate.EnterScope();
            return EndOf(newest);
        }
    }

    /// <summary>Call in order of time. A start later than <see cref="End"/> leaves a gap.</summary>
    public void Add(ReadOnlySpan<float> frames, TimeSpan start)
    {
        using var held = gate.EnterScope();
        for (var done = 0; done < frames.Length;)
        {
            var at = start + Layout.TimeOf(done / channels);
            if (blocks[Slot(newest)].Frames == blockFrames || FramesBetween(EndOf(newest), at) != 0)
            {
                Pack(Slot(newest++));
                blocks[Slot(newest)] = (at, 0);
            }

            ref var filled = ref blocks[Slot(newest)].Frames;
            var values = Math.Min(frames.Length - done, (blockFrames - filled) * channels);
            frames.Slice(done, values).CopyTo(unpacked.AsSpan(filled * channels));
            filled += values / channels;
            done += values;
        }
    }

    /// <summary>
    /// Copies some unbroken frames, from the first that is held at or after a time. Call again from their end for more; no frames means no more.
    /// A sample that was not finite comes back not finite.
    /// </summary>
    public EegBlock Read(TimeSpan from, Span<float> frames)
    {
        using var held = gate.EnterScope();
        var block = newest;
        while (block > Math.Max(0, newest - blocks.Length + 1) && blocks[Slot(block - 1)].Frames > 0 && Skipped(block - 1, from) < blocks[Slot(block - 1)].Frames)
        {
            block--;
        }

        var (slot, skipped) = (Slot(block), Skipped(block, from));
        var first = (int)Math.Clamp(skipped, 0, blocks[slot].Frames);
        var count = Math.Min(blocks[slot].Frames - first, frames.Length / channels);
        for (var value = 0; value < count * channels; value++)
        {
            var at = (first * channels) + value;
            frames[value] = block == newest ? unpacked[at] : Unpack(packed[slot][at], scales[(slot * channels) + (value % channels)]);
        }

        return new EegBlock(count, blocks[slot].Start + Layout.TimeOf(first), FollowsGap: skipped < 0);
    }

    private static float Unpack(ushort steps, (float Low, float Step) scale) => steps == NoNumber ? float.NaN : (float)(scale.Low + ((double)steps * scale.Step));

    private int Slot(long block) => (int)(block % blocks.Length);

    private TimeSpan EndOf(long block) => blocks[Slot(block)].Start + Layout.TimeOf(blocks[Slot(block)].Frames);

    private long Skipped(long block, TimeSpan from) => FramesBetween(blocks[Slot(block)].Start, from);

    private long FramesBetween(TimeSpan earlier, TimeSpan later) => Layout.FramesIn(later - earlier);

    private void Pack(int slot)
    {
        var values = unpacked.AsSpan(0, blocks[slot].Frames * channels);
        for (var channel = 0; channel < channels; channel++)
        {
            var (low, high, _) = ChannelExtent.Of(values, channel, channels);
            var step = (float)(((double)high - low) / (NoNumber - 1));
            var stepsPerMicrovolt = step > 0 ? 1.0 / step : 0;
            scales[(slot * channels) + channel] = (low, step);
            for (var at = channel; at < values.Length; at += channels)
            {
                packed[slot][at] = float.IsFinite(values[at]) ? (ushort)Math.Min((((double)values[at] - low) * stepsPerMicrovolt) + 0.5, NoNumber - 1) : NoNumber;
            }
        }
    }
}
