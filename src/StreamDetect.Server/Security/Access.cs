using Grpc.Core;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Authorization.Policy;
using Microsoft.AspNetCore.Http;

namespace StreamDetect.Server.Security;

/// <summary>Holds each request to <see cref="AccessTable"/>, before any of its body is read, and words the refusal.</summary>
internal sealed class Access : IAuthorizationMiddlewareResultHandler
{
    public static AuthorizationPolicy Policy(bool signInRequired) => new AuthorizationPolicyBuilder()
        .RequireAssertion(asked => asked.Resource is HttpContext context
            && AccessTable.TryFind(context.GetEndpoint(), out var least)
            && (least is null || !signInRequired || SignIn.RoleOf(asked.User) >= least))
        .Build();

    public static Task ChallengeAsync(HttpContext context, string? why)
    {
        context.Response.Headers.WWWAuthenticate = "Bearer";
        return RefuseAsync(context, StatusCode.Unauthenticated, why ?? "The daemon needs a bearer token.");
    }

    public async Task HandleAsync(RequestDelegate next, HttpContext context, AuthorizationPolicy policy, PolicyAuthorizationResult authorizeResult)
    {
        if (authorizeResult.Succeeded)
        {
            await next(context);
        }
        else if (!AccessTable.TryFind(context.GetEndpoint(), out var least))
        {
            await RefuseAsync(context, StatusCode.PermissionDenied, "The daemon's access table lacks this call, so nobody may make it.");
        }
        else if (context.User.Identity is { IsAuthenticated: true })
        {
            var held = SignIn.RoleOf(context.User) is { } role ? $"the role {SignIn.Word(role)}" : "no role";
            await RefuseAsync(context, StatusCode.PermissionDenied, $"This needs the role {SignIn.Word(least!.Value)}, and the token has {held}.");
        }
        else
        {
            await ChallengeAsync(context, (await context.AuthenticateAsync()).Failure?.Message);
        }
    }

    // In the form of the API's other errors, so that each kind of client can show the reason.
    private static Task RefuseAsync(HttpContext context, StatusCode code, string why)
    {
        var response = context.Response;
        if (HttpProtocol.IsHttp2(context.Request.Protocol) && context.Request.ContentType?.StartsWith("application/grpc", StringComparison.OrdinalIgnoreCase) == true)
        {
            response.ContentType = "application/grpc";
            (response.Headers.GrpcStatus, response.Headers.GrpcMessage) = ($"{(int)code}", Uri.EscapeDataString(why));
            return Task.CompletedTask;
        }

        response.StatusCode = code == StatusCode.Unauthenticated ? StatusCodes.Status401Unauthorized : StatusCodes.Status403Forbidden;
        return response.WriteAsJsonAsync(new { code = (int)code, message = why });
    }
}
