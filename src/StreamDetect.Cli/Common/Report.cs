using System.Text.Json;
using StreamDetect.CommandLine;
using StreamDetect.Signal;

namespace StreamDetect.Cli;

/// <summary>Results on standard output.</summary>
internal static class Report
{
    private static readonly JsonSerializerOptions Options = new(JsonSerializerDefaults.Web) { WriteIndented = true };

    public static void Json(object value) => Console.WriteLine(JsonSerializer.Serialize(value, Options));

    public static void Line(string text) => Console.WriteLine(PlainText.OneLine(text));

    public static void Warnings(IEnumerable<string> warnings)
    {
        foreach (var warning in warnings)
        {
            Terminal.Warn(warning);
        }
    }

    /// <summary>Plain columns that never wrap, so that grep and awk can read them.</summary>
    public static void Table(string[] header, IEnumerable<string[]> rows)
    {
        string[][] cells = [header, .. rows.Select(row => Array.ConvertAll(row, PlainText.OneLine))];
        int[] widths = [.. header.Select((_, column) => cells.Max(row => row[column].Length))];
        foreach (var row in cells)
        {
            Console.WriteLine(string.Join("  ", row.Select((cell, column) => cell.PadRight(widths[column]))).TrimEnd());
        }
    }

    public static string AboutFiles(IReadOnlyList<string> paths, string what) => $"{paths[0]}{(paths.Count > 1 ? $" and {paths.Count - 1} more" : "")}: {what}";

    public static string Count(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";
}
