using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace StreamDetect.Server.Clips;

internal static class ClipHosting
{
    public static IServiceCollection AddClips(this IServiceCollection services) => services.AddSingleton<ClipStore>();

    public static void MapClipFiles(this IEndpointRouteBuilder routes) => ArgumentNullException.ThrowIfNull(routes);
}
