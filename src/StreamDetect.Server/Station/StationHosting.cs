using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using StreamDetect.Server.Settings;

namespace StreamDetect.Server.Station;

/// <summary>Serves the page. It holds nothing about the ward, so it is open to all.</summary>
internal static class StationHosting
{
    public static void MapStation(this WebApplication app, OidcSettings? oidc)
    {
        // The page fetches the provider's description and its tokens. All else stays with the daemon.
        var provider = oidc is { Client: not null, Authority: var address } ? $"; connect-src 'self' {address.Scheme}://{address.IdnHost}:{address.Port}" : "";
        app.MapGet("/", context =>
        {
            context.Response.Headers.ContentSecurityPolicy += provider;
            return SendAsync(context, "index.html");
        });
        app.MapGet("/station/{**path}", context => SendAsync(context, context.Request.RouteValues["path"] as string ?? ""));
    }

    private static Task SendAsync(HttpContext context, string path) =>
        (StationFiles.Find(path) is { } bytes ? Results.Bytes(bytes, $"{MediaType(path)}; charset=utf-8") : Results.NotFound()).ExecuteAsync(context);

    private static string MediaType(string path) => Path.GetExtension(path) switch
    {
        ".html" => "text/html",
        ".js" => "text/javascript",
        ".css" => "text/css",
        ".svg" => "image/svg+xml",
        _ => "text/plain",
    };
}
