using System.Globalization;
using System.Text;

namespace StreamDetect.Lsl;

internal static class TimeProbe
{
    public static byte[] Request(int wave, double sentAt) => Bytes($"LSL:timedata\r\n{wave} {sentAt:R}\r\n");

    /// <summary>Null when the datagram is no probe.</summary>
    public static byte[]? Answer(string request, double receivedAt, double sentAt) =>
        Words(request) is ["LSL:timedata", var wave, var t0] && Numbers.TryParse(wave, out int id) && Numbers.TryParse(t0, out double asked)
            ? Bytes($" {id} {asked:G16} {receivedAt:G16} {sentAt:G16}")
            : null;

    /// <summary>Null when the datagram is no answer to this wave, or an impossible one: a negative round trip would pass for the best.</summary>
    public static ClockOffset? Read(string reply, int wave, double t3) =>
        Words(reply) is [var id, var first, var second, var third]
        && Numbers.TryParse(id, out int answered) && answered == wave
        && Numbers.TryParse(first, out double t0) && Numbers.TryParse(second, out double t1) && Numbers.TryParse(third, out double t2)
        && new ClockOffset((t0 - t1 + (t3 - t2)) / 2, t3 - t0 - (t2 - t1), t3) is { RoundTripSeconds: >= 0 and < double.PositiveInfinity } offset
        && double.IsFinite(offset.CorrectionSeconds)
            ? offset
            : null;

    private static string[] Words(string text) => text.Split([' ', '\r', '\n'], 5, StringSplitOptions.RemoveEmptyEntries);

    private static byte[] Bytes(FormattableString text) => Encoding.ASCII.GetBytes(text.ToString(CultureInfo.InvariantCulture));
}
