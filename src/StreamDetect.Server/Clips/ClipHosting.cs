using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using StreamDetect.Server.Api;
using StreamDetect.Server.Security;

namespace StreamDetect.Server.Clips;

internal static class ClipHosting
{
    public static IServiceCollection AddClips(this IServiceCollection services) => services.AddSingleton<ClipStore>();

    public static void MapClipFiles(this IEndpointRouteBuilder routes) => routes.MapGet("/v1/clips/{alarm_id}/eeg.edf", SendFileAsync);

    private static async Task SendFileAsync(HttpContext http)
    {
        var (id, response) = ((string)http.GetRouteValue("alarm_id")!, http.Response);
        response.Headers.CacheControl = "no-store";
        response.Headers.XContentTypeOptions = "nosniff";
        try
        {
            var user = Caller.NameOf(http, http.Request.Query["user"].ToString());
            await http.RequestServices.GetRequiredService<ClipApi>().SendAsync(id, user, WriteAsync, http.RequestAborted);
        }
        catch (RpcException refusal) when (!response.HasStarted)
        {
            // In the form of the JSON routes' refusals.
            response.StatusCode = refusal.StatusCode switch
            {
                StatusCode.InvalidArgument => StatusCodes.Status400BadRequest,
                StatusCode.NotFound => StatusCodes.Status404NotFound,
                StatusCode.Unavailable => StatusCodes.Status503ServiceUnavailable,
                _ => StatusCodes.Status500InternalServerError,
            };
            await response.WriteAsJsonAsync(new { code = (int)refusal.StatusCode, message = refusal.Status.Detail }, http.RequestAborted);
        }

        async Task WriteAsync(ReadOnlyMemory<byte> piece)
        {
            if (!response.HasStarted)
            {
                response.ContentType = "application/octet-stream";
                response.Headers.ContentDisposition = $"attachment; filename=\"{id}.edf\"";
            }

            await response.Body.WriteAsync(piece, http.RequestAborted);
        }
    }
}
