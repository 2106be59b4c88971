using System.Globalization;
using StreamDetect.Signal;

namespace StreamDetect.Recordings;

internal static class EventsWriter
{
    private const string Missing = "n/a";

    public static void Write(EventsFile file, Stream stream, bool withRaisedAt)
    {
        using var writer = new StreamWriter(stream, leaveOpen: true) { NewLine = "\n" };
        writer.WriteLine("onset\tduration\teventType\tconfidence\tchannels\tdateTime\trecordingDuration" + (withRaisedAt ? "\traisedAt" : ""));
        var start = file.Start?.ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture) ?? Missing;
        foreach (var row in file.Events.DefaultIfEmpty(new RecordingEvent(0, file.RecordingSeconds ?? 0, RecordingEvent.Background)))
        {
            string[] cells =
            [
                Number(row.OnsetSeconds), Number(row.DurationSeconds), Text(row.Type), Number(row.Confidence),
                Text(string.Join(',', row.Channels)), start, Number(file.RecordingSeconds),
            ];
            writer.WriteLine(string.Join('\t', withRaisedAt ? cells.Append(Number(row.RaisedAtSeconds)) : cells));
        }
    }

    private static string Number(double? value) => value is { } number && double.IsFinite(number) ? number.ToString("F2", CultureInfo.InvariantCulture) : Missing;

    // A label stays one cell of text, in a spreadsheet too.
    private static string Text(string text) => PlainText.OneLine(text) switch
    {
        "" => Missing,
        ['=' or '+' or '-' or '@', ..] => Text("'" + text),
        var line when line.Contains('"') => $"\"{line.Replace("\"", "\"\"")}\"",
        var line => line,
    };
}
