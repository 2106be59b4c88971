using System.Globalization;
using System.Text.RegularExpressions;
using StreamDetect.Recordings.Text;

namespace StreamDetect.Recordings.Edf;

internal static partial class EdfStart
{
    public static DateTime? Parse(string date, string time, string recordingField, List<string> warnings)
    {
        if (ThreeParts().Match(date) is { Success: true } day && ThreeParts().Match(time) is { Success: true } clock
            && Year(day.Groups[3].Value, recordingField) is { } year
            && DateTime.TryParseExact(
                $"{year}.{day.Groups[2]}.{day.Groups[1]} {clock.Groups[1]}.{clock.Groups[2]}.{clock.Groups[3]}",
                "yyyy.M.d H.m.s",
                CultureInfo.InvariantCulture,
                DateTimeStyles.None,
                out var start))
        {
            return start;
        }

        warnings.Add($"the start is unknown: the date {Quoted.One(date)} with the time {Quoted.One(time)} is impossible.");
        return null;
    }

    private static int? Year(string twoDigits, string recordingField) =>
        StartDate().Match(recordingField) is { Success: true } full ? int.Parse(full.Groups[1].Value, CultureInfo.InvariantCulture)
        : int.TryParse(twoDigits, out var year) ? year + (year >= 85 ? 1900 : 2000)
        : null;

    // After 2084 the year is the letters "yy".
    [GeneratedRegex(@"^([0-9]{1,2})[.:/, -] ?([0-9]{1,2})[.:/, -] ?([0-9]{1,2}|yy)$")]
    private static partial Regex ThreeParts();

    [GeneratedRegex(@"^Startdate [0-9]{1,2}-[A-Za-z]{3}-([12][0-9]{3})\b")]
    private static partial Regex StartDate();
}
