using System.Security.Claims;
using System.Text.Json;
using Microsoft.AspNetCore.Authentication.JwtBearer;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.IdentityModel.Tokens;
using StreamDetect.Server.Settings;

namespace StreamDetect.Server.Security;

/// <summary>Signs in the bearers of a provider's tokens. The provider is first asked for its keys when such a token comes.</summary>
internal sealed partial class OidcTokens(OidcSettings settings)
{
    private static readonly TimeSpan ClockSkew = TimeSpan.FromSeconds(30);

    public void Configure(JwtBearerOptions jwt)
    {
        var isLocal = settings.Authority.IsLoopback;
        (jwt.Authority, jwt.Audience, jwt.RequireHttpsMetadata) = (settings.Authority.OriginalString, settings.Audience, !isLocal);
        (jwt.BackchannelHttpHandler, jwt.BackchannelTimeout) = (new HttpClientHandler { UseProxy = !isLocal }, TimeSpan.FromSeconds(10));
        (jwt.MapInboundClaims, jwt.TokenValidationParameters.ClockSkew) = (false, ClockSkew);
        jwt.Events = new() { OnTokenValidated = AcceptAsync, OnAuthenticationFailed = ExplainAsync };
    }

    private static Task ExplainAsync(AuthenticationFailedContext context)
    {
        context.Fail(context.Exception switch
        {
            SecurityTokenExpiredException => SignIn.Expired,
            SecurityTokenNotYetValidException => "The token is not valid yet.",
            SecurityTokenInvalidAudienceException => "The token is for another audience.",
            SecurityTokenInvalidIssuerException => "The token is from another issuer, or the daemon cannot reach its provider.",
            SecurityTokenInvalidSignatureException => "The token lacks the provider's signature, or the daemon cannot reach its provider.",
            _ => "The token is not valid.",
        });
        Refused(context.HttpContext.RequestServices.GetRequiredService<ILogger<OidcTokens>>(), context.Exception.Message);
        return Task.CompletedTask;
    }

    // Strangers can cause this at will, so by default it does not fill the log.
    [LoggerMessage(LogLevel.Debug, "An OpenID Connect token was refused: {Why}")]
    private static partial void Refused(ILogger log, string why);

    // A name that no claim has may be a path into one, as Keycloak's realm_access.roles is.
    private static IEnumerable<string> Values(ClaimsPrincipal user, string claim) =>
        user.FindFirst(claim) is null && claim.Split('.') is [var top, _, ..] path && user.FindFirst(top) is { ValueType: "JSON" } nested
            ? Values(JsonElement.Parse(nested.Value), path[1..])
            : user.FindAll(claim).Select(found => found.Value);

    private static IEnumerable<string> Values(JsonElement json, string[] path) => (json.ValueKind, path) switch
    {
        (JsonValueKind.String, []) => [json.GetString()!],
        (JsonValueKind.Array, []) => json.EnumerateArray().SelectMany(item => Values(item, path)),
        (JsonValueKind.Object, [var key, .. var rest]) when json.TryGetProperty(key, out var inner) => Values(inner, rest),
        _ => [],
    };

    private Task AcceptAsync(TokenValidatedContext context)
    {
        var user = context.Principal!;
        var name = (Values(user, settings.NameClaim).FirstOrDefault() ?? user.FindFirstValue("sub") ?? "").Trim();
        if (UserName.WhyUnfit(name) is { } why)
        {
            context.Fail(why);
            return Task.CompletedTask;
        }

        var role = Values(user, settings.RoleClaim).SelectMany(value => settings.Roles[value]).Max(held => (Role?)held);
        var (clock, end) = (context.Options.TimeProvider ?? TimeProvider.System, context.SecurityToken.ValidTo);
        context.Principal = new(new SignIn(context.Scheme.Name, name, role, () => clock.GetUtcNow().UtcDateTime - ClockSkew > end ? SignIn.Expired : null));
        return Task.CompletedTask;
    }
}
