using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.JwtBearer;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using StreamDetect.Server.Settings;

namespace StreamDetect.Server.Security;

internal static class SecurityHosting
{
    public static void AddSecurity(this IServiceCollection services, DaemonSettings settings)
    {
        services.AddSingleton(parts => new TokenFile(settings.FilesDirectory, parts.GetRequiredService<TimeProvider>()))
            .AddSingleton<LiveTokens>().AddHostedService<TokenAudit>()
            .AddSingleton<SignInWatch>().AddSingleton<IAuthorizationMiddlewareResultHandler, Access>()
            .AddAuthorization(access => access.FallbackPolicy = Access.Policy(settings.Authentication.Required));
        if (settings.Authentication.Required)
        {
            services.AddHealthChecks().AddCheck<LiveTokens>("tokens");
            AddSchemes(services, settings.Authentication.Oidc);
        }
    }

    public static void UseAccessControl(this WebApplication app, AuthenticationSettings settings)
    {
        if (settings.Required)
        {
            app.UseAuthentication();
        }

        app.UseAuthorization().Use(SignInWatch.InvokeAsync);
        app.MapGet("/v1/caller", context => Caller.DescribeAsync(context, settings));
    }

    public static Task AddProtectiveHeadersAsync(HttpContext context, RequestDelegate next)
    {
        var headers = context.Response.Headers;
        (headers.XContentTypeOptions, headers.XFrameOptions, headers.CacheControl) = ("nosniff", "DENY", "no-store");
        headers.ContentSecurityPolicy = "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
        (headers["Referrer-Policy"], headers["Cross-Origin-Resource-Policy"]) = ("no-referrer", "same-origin");

        // A browser would hold every other program on localhost to it too.
        if (context.Request.IsHttps && !context.Request.Host.Host.Equals("localhost", StringComparison.OrdinalIgnoreCase))
        {
            headers.StrictTransportSecurity = "max-age=31536000";
        }

        return next(context);
    }

    private static void AddSchemes(IServiceCollection services, OidcSettings? oidc)
    {
        var schemes = services.AddAuthentication(TokenHandler.SchemeName).AddScheme<AuthenticationSchemeOptions, TokenHandler>(
            TokenHandler.SchemeName,
            own => own.ForwardDefaultSelector = context =>
                oidc is not null && TokenHandler.BearerOf(context.Request)?.StartsWith(Token.Prefix, StringComparison.Ordinal) == false ? JwtBearerDefaults.AuthenticationScheme : null);
        if (oidc is not null)
        {
            schemes.AddJwtBearer(new OidcTokens(oidc).Configure);
        }

        // Authentication brings a service that writes keys for cookies into the home folder. The daemon has no cookies.
        var keyWriters = services.Where(service => service.ServiceType == typeof(IHostedService) && service.ImplementationType?.Assembly == typeof(DataProtectionOptions).Assembly);
        keyWriters.ToList().ForEach(service => services.Remove(service));
    }
}
