using System.Net;
using Microsoft.AspNetCore.Http;

namespace StreamDetect.Server.Hosting;

/// <summary>Loopback keeps other machines out, but not a web page in a browser on this one.</summary>
internal static class LoopbackGuard
{
    public static Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        if (WhyRefused(context.Request) is not { } why)
        {
            return next(context);
        }

        context.Response.StatusCode = StatusCodes.Status403Forbidden;
        context.Response.ContentType = "text/plain; charset=utf-8";
        return context.Response.WriteAsync(why);
    }

    private static string? WhyRefused(HttpRequest request)
    {
        // Any other name may be a stranger's, rebound in DNS to this machine.
        var host = request.Host.Host;
        if (!host.Equals("localhost", StringComparison.OrdinalIgnoreCase) && !(IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address)))
        {
            return "The Host header must be localhost or a loopback address.\n";
        }

        var origin = request.Headers.Origin;
        return origin.Count == 0 || string.Equals(origin, $"{request.Scheme}://{request.Host}", StringComparison.OrdinalIgnoreCase)
            ? null
            : "Pages from another origin may not call the daemon.\n";
    }
}
