using System.Globalization;

namespace StreamDetect.Signal;

public static class VoltageUnit
{
    /// <summary>As <see cref="MicrovoltsPer"/>, for LSL: a blank is microvolts, and MNE-LSL writes a power of ten of volts.</summary>
    public static double? MicrovoltsPerStreamUnit(string unit) =>
        unit.Length == 0 ? 1
        : int.TryParse(unit, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var power) && power is >= -12 and <= 0 ? Math.Pow(10, power + 6)
        : MicrovoltsPer(unit);

    /// <summary>The microvolts in one of the unit, or null if it is no voltage.</summary>
    public static double? MicrovoltsPer(string unit)
    {
        var text = unit.Trim().ToLowerInvariant().Replace(" ", "", StringComparison.Ordinal).Replace("-", "", StringComparison.Ordinal);
        string[] endings = ["volts", "volt", "v"];
        if (endings.FirstOrDefault(ending => text.EndsWith(ending, StringComparison.Ordinal)) is not { } volts)
        {
            return null;
        }

        return text[..^volts.Length] switch
        {
            "" => 1e6,
            "m" or "milli" => 1e3,

            // The micro sign, the Greek letter, and Shift-JIS's mu as it reads in Latin-1.
            "u" or "micro" or "\u00b5" or "\u03bc" or "\u0083\u00ea" => 1,
            "n" or "nano" => 1e-3,
            _ => null,
        };
    }
}
