namespace StreamDetect.Signal;

/// <summary>Makes the bipolar channels of each frame, and remembers when each last held something that cannot be EEG.</summary>
internal sealed class BipolarStage
{
    // Ten volts: beyond any amplifier, and small enough that nothing downstream overflows.
    public const double LargestMicrovolts = 1e7;
    private const double StuckSeconds = 1;

    private readonly Lead[] leads;
    private readonly int stuckFrames;

    public BipolarStage(Derivation derivation, double rateHz)
    {
        leads = [.. derivation.Terms.Select(term => new Lead { Plus = term.Plus, Minus = term.Minus })];
        stuckFrames = (int)(StuckSeconds * rateHz);
        Reset();
    }

    public long Frames { get; private set; }

    /// <summary>The last frame at which the channel was not a number, or had been flat or railed for a second. -1 if none.</summary>
    public long LastFaultFrame(int channel) => leads[channel].LastFaultFrame;

    /// <summary>Whether the channel had a number in the latest frame.</summary>
    public bool HasNumber(int channel) => leads[channel].IsSettled;

    public void Reset()
    {
        Frames = 0;
        foreach (ref var lead in leads.AsSpan())
        {
            lead = new Lead { Plus = lead.Plus, Minus = lead.Minus, LastFaultFrame = -1 };
        }
    }

    /// <summary>A channel without a number holds its last value. The filter is settled on the first number after that.</summary>
    public void Derive(ReadOnlySpan<float> source, Span<double> bipolar, SectionFilter filter)
    {
        for (var channel = 0; channel < leads.Length; channel++)
        {
            ref var lead = ref leads[channel];
            var plus = lead.Plus == Derivation.NoChannel ? 0 : source[lead.Plus];
            var minus = lead.Minus == Derivation.NoChannel ? 0 : source[lead.Minus];
            var value = (double)plus - minus;
            if (!(Math.Abs(value) < LargestMicrovolts))
            {
                lead.LastFaultFrame = Frames;
                lead.IsSettled = false;
                bipolar[channel] = lead.Value;
                continue;
            }

            if (!lead.IsSettled)
            {
                filter.Settle(channel, value);
                lead.IsSettled = true;
            }

            var isStuck = value == lead.Value
                || (lead.Plus != Derivation.NoChannel && plus == lead.PlusValue)
                || (lead.Minus != Derivation.NoChannel && minus == lead.MinusValue);
            if (!isStuck)
            {
                lead.LastMovedFrame = Frames;
            }
            else if (Frames - lead.LastMovedFrame >= stuckFrames)
            {
                lead.LastFaultFrame = Frames;
            }

            (lead.PlusValue, lead.MinusValue, lead.Value) = (plus, minus, value);
            bipolar[channel] = value;
        }

        Frames++;
    }

    private struct Lead
    {
        public int Plus;
        public int Minus;
        public float PlusValue;
        public float MinusValue;
        public double Value;
        public long LastMovedFrame;
        public long LastFaultFrame;
        public bool IsSettled;
    }
}
