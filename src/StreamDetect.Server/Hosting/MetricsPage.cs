using System.Text;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using StreamDetect.Signal;

namespace StreamDetect.Server.Hosting;

/// <summary>Prometheus's format escapes only quotes, backslashes and line feeds, so a bed's name could still drive the terminal of whoever reads it.</summary>
internal static class MetricsPage
{
    public static async Task WriteAsync(HttpContext context)
    {
        using var exported = new MemoryStream();
        await context.RequestServices.GetRequiredService<WardMetrics>().Registry.CollectAndExportAsTextAsync(exported, context.RequestAborted);
        var lines = Encoding.UTF8.GetString(exported.ToArray()).Split('\n').Select(line => PlainText.OneLine(line, backslash: @"\\"));
        context.Response.ContentType = "text/plain; version=0.0.4; charset=utf-8";
        await context.Response.WriteAsync(string.Join('\n', lines), context.RequestAborted);
    }
}
