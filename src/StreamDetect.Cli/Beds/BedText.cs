using System.Globalization;
using StreamDetect.Cli.Ward;
using StreamDetect.V1;

namespace StreamDetect.Cli.Beds;

internal static class BedText
{
    public static void Table(IEnumerable<Bed> beds) => Report.Table(
        ["BED", "STATE", "LABEL", "SENSITIVITY", "MODEL", "BURDEN 5 MIN", "BURDEN 1 H", "NOTE"],
        beds.Select(bed => new[]
        {
            bed.Name, AlarmLine.Words(bed.State), OrDash(bed.Admission?.Label), OrDash(bed.Sensitivity), bed.OwnModel is null ? "ward" : "own",
            Percent(bed.Burden?.LastFiveMinutes), Percent(bed.Burden?.LastHour), Note(bed),
        }));

    public static string Sentence(Bed bed)
    {
        var admission = bed.Admission is null ? "" : $", admission {bed.Admission.Id}";
        var sensitivity = bed.Admission is null || bed.Sensitivity.Length == 0 ? "" : $", sensitivity {bed.Sensitivity}";
        return $"Bed {bed.Name}: {AlarmLine.Words(bed.State)}{admission}{sensitivity}. {Note(bed)}".TrimEnd();
    }

    private static string Note(Bed bed) =>
        bed.Standby?.EndTime is { } end ? string.Create(CultureInfo.InvariantCulture, $"{bed.Problem} It resumes at {end.ToDateTimeOffset().ToLocalTime():yyyy-MM-dd HH:mm:ss}.")
        : bed is { Problem: "", BadElectrodes.Count: > 0 } ? $"Bad electrodes: {string.Join(", ", bed.BadElectrodes)}."
        : bed.Problem;

    private static string OrDash(string? text) => string.IsNullOrEmpty(text) ? "-" : text;

    private static string Percent(double? share) => OrDash(share?.ToString("0%", CultureInfo.InvariantCulture));
}
