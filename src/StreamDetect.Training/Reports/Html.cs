using System.Net;
using StreamDetect.Signal;

namespace StreamDetect.Training.Reports;

/// <summary>Every name that came from the data enters a page or a drawing through here.</summary>
internal static class Html
{
    public static string Text(string text) => WebUtility.HtmlEncode(PlainText.OneLine(text));

    public static string Element(string tag, string text) => $"<{tag}>{Text(text)}</{tag}>";

    /// <summary>Nothing for a table without rows.</summary>
    public static string Table(ReportTable table) => table.Rows.Count == 0 ? "" : $"<section>{Element("h2", table.Title)}{Body(table)}</section>\n";

    public static string FoldedTable(ReportTable table) => table.Rows.Count == 0 ? "" : $"<details>{Element("summary", table.Title)}{Body(table)}</details>\n";

    private static string Body(ReportTable table) =>
        $"""{Element("p", table.Note)}<div class="wide"><table><thead>{Row("th", table.Columns)}</thead><tbody>{string.Concat(table.Rows.Select(row => Row("td", row)))}</tbody></table></div>""";

    private static string Row(string tag, IEnumerable<string> cells) => $"<tr>{string.Concat(cells.Select(cell => Element(tag, cell)))}</tr>\n";
}
