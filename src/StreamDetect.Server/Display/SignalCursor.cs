using System.Globalization;

namespace StreamDetect.Server.Display;

/// <summary>Where a reader of live signal has got to.</summary>
/// <param name="View">Is new for each stream and each patient, in any run of the daemon.</param>
/// <param name="Next">The sample time of the first sample that the reader lacks.</param>
internal readonly record struct SignalCursor(Guid View, TimeSpan Next)
{
    public static SignalCursor? Parse(string text) =>
        text.Split('.') is [var view, var next] && Guid.TryParseExact(view, "N", out var id) && long.TryParse(next, NumberStyles.None, CultureInfo.InvariantCulture, out var ticks)
            ? new(id, TimeSpan.FromTicks(ticks))
            : null;

    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"{View:N}.{Next.Ticks}");
}
