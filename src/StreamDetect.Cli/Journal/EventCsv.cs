using System.Globalization;
using System.Text;
using StreamDetect.Alarms;
using StreamDetect.Signal;

namespace StreamDetect.Cli.Journal;

/// <summary>Events as RFC 4180 rows. The byte-order mark is what makes Excel read UTF-8.</summary>
internal sealed class EventCsv(Stream output) : IDisposable
{
    private const string Header = "sequence,time,type,kind,change,bed,admission,alarm,priority,active,user,verdict,text";

    private StreamWriter? writer;

    /// <summary>Writes the header, once. A journal that cannot be opened gets none.</summary>
    public StreamWriter Begin()
    {
        if (writer is null)
        {
            writer = new StreamWriter(output, Encoding.UTF8) { NewLine = "\r\n" };
            writer.WriteLine(Header);
        }

        return writer;
    }

    public void Write(JournalEvent entry)
    {
        var cells = entry is AlarmEvent alarm ? Cells(alarm.Update) : Cells(((ActionEvent)entry).Action);
        Begin().WriteLine(string.Join(',', cells.Select(Cell).Prepend(entry.Sequence.ToString(CultureInfo.InvariantCulture))));
    }

    public void Dispose() => writer?.Dispose();

    private static string[] Cells(AlarmUpdate update)
    {
        var alarm = update.Alarm;
        var text = update.Change == AlarmChange.Reviewed ? alarm.Review?.Comment ?? "" : alarm.Message;
        return
        [
            Time(update), "alarm", $"{alarm.Kind}", $"{update.Change}", alarm.Bed, alarm.AdmissionId, alarm.Id, $"{alarm.Priority}",
            alarm.IsActive ? "true" : "false", update.User, $"{alarm.Review?.Verdict}", text,
        ];
    }

    private static string[] Cells(WardAction action) => [Time(action), "action", $"{action.Kind}", "", action.Bed, "", "", "", "", action.User, "", action.Detail];

    private static string Time(JournalEntry entry) => entry.Time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture);

    // A spreadsheet runs a cell that starts like a formula, quoted or not. In some countries it starts a cell at each semicolon too.
    private static string Cell(string text)
    {
        var parts = PlainText.OneLine(text).Split(';').Select(part => part.Replace("\"", "", StringComparison.Ordinal).TrimStart() is ['=' or '+' or '-' or '@', ..] ? $"'{part}" : part);
        var safe = string.Join(';', parts);
        return safe.AsSpan().ContainsAny(",;\"") ? $"\"{safe.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : safe;
    }
}
