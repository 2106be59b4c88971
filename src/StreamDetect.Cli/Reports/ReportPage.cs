using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using StreamDetect.Recordings;
using StreamDetect.Signal;

namespace StreamDetect.Cli.Reports;

/// <summary>One HTML file, made of the station's own script and styles, whose policy lets it load and run nothing else.</summary>
internal static class ReportPage
{
    private static readonly string[] StyleSheets = ["styles/theme.css", "styles/base.css", "styles/review.css", "report/report.css"];

    public static void Write(string path, string recordingName, object data)
    {
        var (script, styles) = (PageScript.Join("report/main.js"), string.Concat(StyleSheets.Select(PageScript.Read)));

        // A link is resolved, so that the file behind it is replaced in one step too.
        OutputFile.Write(path.StartsWith("/dev/", StringComparison.Ordinal) || new FileInfo(path).LinkTarget is null ? path : RealPath.Of(path), file =>
        {
            file.Write(Encoding.UTF8.GetBytes($"""
                <!doctype html>
                <html lang="en">
                <head>
                <meta charset="utf-8">
                <meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src {Hash(script)}; style-src {Hash(styles)}; base-uri 'none'; form-action 'none'">
                <meta name="viewport" content="width=device-width, initial-scale=1">
                <title>{WebUtility.HtmlEncode(PlainText.OneLine(recordingName))} · StreamDetect</title>
                <style>{styles}</style>
                </head>
                <body>
                <main class="report"><h1>This report is not shown yet</h1><p>If this stays, the file is incomplete, or the browser is old or has JavaScript off.</p></main>
                <script type="application/json" id="report">
                """));

            // The default encoder escapes '<', so no text can end the element.
            JsonSerializer.Serialize(file, data, JsonSerializerOptions.Web);
            file.Write(Encoding.UTF8.GetBytes($"</script>\n<script type=\"module\">{script}</script>\n</body>\n</html>\n"));
        });
    }

    private static string Hash(string source) => $"'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(source)))}'";
}
