using StreamDetect.Recordings;
using StreamDetect.Signal;

namespace StreamDetect.Cli.Files;

/// <summary>What inspect shows of a label file.</summary>
internal static class LabelReport
{
    public static void Show(string path, bool asJson)
    {
        var parts = Dataset.OfLabelFile(path)
            .Select(part => (part.Name, Labels: part.Labelled.Events ?? throw new StreamDetectException(part.Labelled.Fault!)))
            .ToArray();
        var rows = parts.SelectMany(part => part.Labels.Events, (part, row) => (Recording: part.Name, Onset: row.OnsetSeconds, Duration: row.DurationSeconds, Text: row.Type));
        var isList = parts[0].Name is not null;
        Report.Warnings(parts.SelectMany(part => part.Labels.Warnings).Distinct());
        if (asJson)
        {
            Report.Json(new
            {
                annotations = rows.Select(row => isList ? new { row.Onset, row.Duration, row.Text, row.Recording } : (object)new { row.Onset, row.Duration, row.Text }),
            });
            return;
        }

        string[] header = ["Onset (s)", "Duration (s)", "Text", "Recording"];
        var columns = isList ? 4 : 3;
        Report.Table(header[..columns], rows.Select(row => new[] { $"{row.Onset:0.###}", $"{row.Duration:0.###}", row.Text, row.Recording ?? "" }[..columns]));
    }
}
