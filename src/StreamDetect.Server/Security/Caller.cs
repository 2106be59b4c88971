using System.Text.Json.Serialization;
using Grpc.Core;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Http;
using StreamDetect.Server.Api;
using StreamDetect.Server.Cluster.Calls;
using StreamDetect.Server.Settings;

namespace StreamDetect.Server.Security;

internal static class Caller
{
    /// <summary>Who the journal records for a call. A signed-in identity overrules the name that the request gives.</summary>
    public static string NameOf(ServerCallContext context, string given) => context is ForwardedCall forwarded ? forwarded.User : NameOf(context.GetHttpContext(), given);

    /// <inheritdoc cref="NameOf(ServerCallContext, string)"/>
    public static string NameOf(HttpContext context, string given) => context.User.Identity?.Name ?? given.Trim() switch
    {
        "" => NameOf(context),
        var name => UserName.WhyUnfit(name) is { } why ? throw Refusal.Of(StatusCode.InvalidArgument, why) : name,
    };

    /// <summary>Who the journal records for a request that gives no name.</summary>
    public static string NameOf(HttpContext context) =>
        context.User.Identity?.Name ?? (SocketOwner.Of(context.Connection) is { } account ? UserName.OfAccount(account) : "anonymous");

    /// <summary>GET /v1/caller. It is open to all, so that a page can learn whether to ask for a token.</summary>
    public static async Task DescribeAsync(HttpContext context, AuthenticationSettings settings)
    {
        var signInRequired = settings.Required;
        if (signInRequired && (await context.AuthenticateAsync()).Failure is { } failure)
        {
            await Access.ChallengeAsync(context, failure.Message);
            return;
        }

        var (name, role) = signInRequired ? (context.User.Identity?.Name, SignIn.RoleOf(context.User)) : (NameOf(context), Role.Admin);
        await context.Response.WriteAsJsonAsync(new Description(name, role is { } held ? SignIn.Word(held) : null, signInRequired, settings.Oidc?.Client));
    }

    private sealed record Description(string? Name, string? Role, bool SignInRequired, [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] OidcClient? Oidc);
}
