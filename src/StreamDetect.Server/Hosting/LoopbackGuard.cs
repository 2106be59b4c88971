using System.Net;
using Microsoft.AspNetCore.Http;
using StreamDetect.Server.Security;

namespace StreamDetect.Server.Hosting;

/// <summary>Loopback keeps other machines out, but not a web page in a browser on this one.</summary>
/// <param name="signInRequired">No foreign page has a token, so the daemon may then go by any name, as it must behind a proxy.</param>
internal sealed class LoopbackGuard(bool signInRequired)
{
    private const string Foreign = "Pages from another origin may not call the daemon.\n";

    // All that a page can post to another origin without the browser asking first.
    private static readonly string[] FormTypes = ["application/x-www-form-urlencoded", "multipart/form-data", "text/plain"];

    public Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        if ((WhyNoBrowserMay(context) ?? (signInRequired ? null : WhyNotLocal(context.Request))) is not { } why)
        {
            return next(context);
        }

        context.Response.StatusCode = StatusCodes.Status403Forbidden;
        context.Response.ContentType = "text/plain; charset=utf-8";
        return context.Response.WriteAsync(why);
    }

    private static string? WhyNoBrowserMay(HttpContext context)
    {
        var request = context.Request;

        // Images, scripts and links send no Origin. A link may lead to what is open to all, and to nothing else.
        var isHarmlessLink = HttpMethods.IsGet(request.Method) && request.Headers["Sec-Fetch-Dest"] == "document" && AccessTable.IsOpen(context.GetEndpoint());
        if (request.Headers["Sec-Fetch-Site"].ToString() is not ("" or "none" or "same-origin") && !isHarmlessLink)
        {
            return Foreign;
        }

        return HttpMethods.IsPost(request.Method) && Array.Exists(FormTypes, type => request.ContentType?.StartsWith(type, StringComparison.OrdinalIgnoreCase) == true)
            ? "The daemon takes no forms. Send Content-Type: application/json.\n"
            : null;
    }

    private static string? WhyNotLocal(HttpRequest request)
    {
        // Any other name may be a stranger's, rebound in DNS to this machine.
        var host = request.Host.Host;
        if (!host.Equals("localhost", StringComparison.OrdinalIgnoreCase) && !(IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address)))
        {
            return "The Host header must be localhost or a loopback address.\n";
        }

        var origin = request.Headers.Origin;
        return origin.Count == 0 || string.Equals(origin, $"{request.Scheme}://{request.Host}", StringComparison.OrdinalIgnoreCase) ? null : Foreign;
    }
}
