using System.Text.Encodings.Web;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace StreamDetect.Server.Security;

/// <summary>Signs in the bearers of the daemon's own tokens.</summary>
internal sealed class TokenHandler(LiveTokens tokens, IOptionsMonitor<AuthenticationSchemeOptions> options, ILoggerFactory logs, UrlEncoder encoder)
    : AuthenticationHandler<AuthenticationSchemeOptions>(options, logs, encoder)
{
    public const string SchemeName = "Token";
    private const string Bearer = "Bearer ";

    public static string? BearerOf(HttpRequest request) =>
        request.Headers.Authorization is [{ } header] && header.StartsWith(Bearer, StringComparison.OrdinalIgnoreCase) ? header[Bearer.Length..].Trim() : null;

    protected override Task<AuthenticateResult> HandleAuthenticateAsync() =>
        Task.FromResult(BearerOf(Request) is { } secret ? Check(Token.Hash(secret)) : AuthenticateResult.NoResult());

    private AuthenticateResult Check(string sha256)
    {
        var (token, whyNot) = tokens.Find(sha256);
        return token is null
            ? AuthenticateResult.Fail(whyNot!)
            : AuthenticateResult.Success(new(new(new SignIn(SchemeName, token.Name, token.Role, () => tokens.Find(sha256).WhyNot)), SchemeName));
    }
}
