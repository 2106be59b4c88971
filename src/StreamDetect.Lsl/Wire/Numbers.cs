using System.Globalization;

namespace StreamDetect.Lsl;

/// <summary>Numbers as LSL writes them: invariant, finite, without group separators.</summary>
internal static class Numbers
{
    public static bool TryParse(string? text, out int value) => int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out value);

    public static bool TryParse(string? text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);
}
