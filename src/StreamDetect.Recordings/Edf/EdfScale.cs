using StreamDetect.Recordings.Text;
using StreamDetect.Signal;

namespace StreamDetect.Recordings.Edf;

/// <summary>value = stored × gain + offset.</summary>
internal readonly record struct EdfScale(ChannelValues Values, double Gain = 1, double Offset = 0, bool LacksOnlyUnit = false)
{
    private static readonly string[] LimitNames = ["physical minimum", "physical maximum", "digital minimum", "digital maximum"];

    /// <summary>The scale, and what a user should know of it, as the end of a sentence about the channel.</summary>
    public static (EdfScale Scale, string? Warning) Of(EdfSignal signal, ChannelLabel meaning, bool inBdf)
    {
        if (inBdf && signal.Label.Equals("Status", StringComparison.OrdinalIgnoreCase))
        {
            return (new EdfScale(ChannelValues.Bits), null);
        }

        var limits = Array.ConvertAll(signal.Limits, TextRow.ParseNumber);
        if (limits is not [{ } low, { } high, { } digitalLow, { } digitalHigh])
        {
            var bad = Array.IndexOf(limits, null);
            return None($"the {LimitNames[bad]} is {Quoted.One(signal.Limits[bad])}, which is not a number");
        }

        if (low == high)
        {
            return None($"the physical minimum and maximum are both {low}");
        }

        if (digitalLow >= digitalHigh)
        {
            return None($"the digital minimum {digitalLow} is not below the digital maximum {digitalHigh}");
        }

        var assumed = signal.Unit.Length == 0 && meaning.IsEeg;
        var microvolts = assumed ? 1 : VoltageUnit.MicrovoltsPer(signal.Unit);
        var gain = (high - low) / (digitalHigh - digitalLow) * (microvolts ?? 1);
        var offset = (low * (microvolts ?? 1)) - (digitalLow * gain);
        if (!float.IsFinite((float)((Math.Abs(gain) * (1 << 23)) + Math.Abs(offset))))
        {
            return None($"the physical range {low} to {high} is too large");
        }

        if (assumed && Math.Abs(high - low) < 10)
        {
            var (none, why) = None($"the unit is blank, and the range {low} to {high} may be V or mV. Give it with --unit");
            return (none with { Gain = gain, Offset = offset, LacksOnlyUnit = true }, why);
        }

        var warning = assumed ? "the unit is blank. Took microvolts; --unit names another"
            : microvolts is null && meaning.IsEeg ? $"left out, as the unit {Quoted.One(signal.Unit)} is not a voltage. If all the EEG is in it, give its size with --unit"
            : null;
        return (new EdfScale(microvolts is null ? ChannelValues.OtherUnit : ChannelValues.Microvolts, gain, offset), warning);
    }

    private static (EdfScale, string) None(string why) => (new EdfScale(ChannelValues.NoScale), $"left out for want of a scale: {why}");
}
