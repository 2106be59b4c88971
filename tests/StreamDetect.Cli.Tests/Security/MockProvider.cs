using System.Collections.Concurrent;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;
using StreamDetect.Cli.Tests.Ward;

namespace StreamDetect.Cli.Tests.Security;

/// <summary>An OpenID Connect provider on loopback: its discovery document, its key, tokens, and a code flow that lets the nurse straight in.</summary>
internal sealed class MockProvider : IAsyncDisposable
{
    public const string Audience = "ward";
    public const string ClientId = "station";

    private readonly RsaSecurityKey key = NewKey();
    private readonly WebApplication app;

    // Codes and refresh tokens, each good for one use. A code comes with its PKCE challenge.
    private readonly ConcurrentDictionary<string, string?> grants = [];

    public MockProvider()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        app = builder.Build();
        app.Run(AnswerAsync);
    }

    public string Issuer => app.Urls.Single();

    public bool IsDown { get; set; }

    /// <summary>A token outlives what its answer says, so the page renews soon, yet a slow machine is not signed out.</summary>
    public int StatedLifeSeconds { get; set; } = 2;

    /// <summary>Each token request's grant type, or "refused", and each "sign-out".</summary>
    public ConcurrentQueue<string> Calls { get; } = [];

    public static RsaSecurityKey NewKey() => new(RSA.Create(2048)) { KeyId = "1" };

    public Task StartAsync() => app.StartAsync();

    public void Configure(TestWard ward)
    {
        foreach (var (name, value) in new[]
        {
            ("Authority", Issuer), ("Audience", Audience), ("NameClaim", "upn"), ("RoleClaim", "realm.groups"),
            ("Roles__Viewer__0", "staff"), ("Roles__Clinician__0", "icu-nurses"),
        })
        {
            ward.Setting[$"Authentication__Oidc__{name}"] = value;
        }
    }

    public string Issue(Action<SecurityTokenDescriptor>? change = null)
    {
        var token = new SecurityTokenDescriptor
        {
            Issuer = Issuer,
            Audience = Audience,
            NotBefore = DateTime.UtcNow.AddHours(-2),
            Expires = DateTime.UtcNow.AddHours(1),
            SigningCredentials = new(key, SecurityAlgorithms.RsaSha256),
            Claims = new Dictionary<string, object> { ["sub"] = "u-17", ["upn"] = "nurse", ["realm"] = Groups("staff", "icu-nurses") },
        };
        change?.Invoke(token);
        return new JsonWebTokenHandler().CreateToken(token);
    }

    public static Dictionary<string, object> Groups(params string[] names) => new() { ["groups"] = names };

    public ValueTask DisposeAsync() => app.DisposeAsync();

    private Task AnswerAsync(HttpContext context)
    {
        if (IsDown)
        {
            context.Abort();
            return Task.CompletedTask;
        }

        var query = context.Request.Query;
        context.Response.Headers.AccessControlAllowOrigin = "*";
        switch (context.Request.Path.Value)
        {
            case "/authorize" when query["client_id"] == ClientId && query["code_challenge_method"] == "S256":
                context.Response.Redirect(QueryHelpers.AddQueryString($"{query["redirect_uri"]}?code={Grant(query["code_challenge"])}", "state", query["state"]!));
                return Task.CompletedTask;
            case "/token":
                return RedeemAsync(context);
            case "/sign-out":
                Calls.Enqueue("sign-out");
                context.Response.Redirect(query["post_logout_redirect_uri"]!);
                return Task.CompletedTask;
        }

        var open = key.Rsa.ExportParameters(includePrivateParameters: false);
        return context.Response.WriteAsJsonAsync<object>(context.Request.Path == "/keys"
            ? new { keys = new[] { new { kty = "RSA", kid = key.KeyId, n = Base64UrlEncoder.Encode(open.Modulus), e = Base64UrlEncoder.Encode(open.Exponent) } } }
            : new
            {
                issuer = Issuer,
                jwks_uri = $"{Issuer}/keys",
                authorization_endpoint = $"{Issuer}/authorize",
                token_endpoint = $"{Issuer}/token",
                end_session_endpoint = $"{Issuer}/sign-out",
            });
    }

    private string Grant(string? challenge)
    {
        var secret = Guid.NewGuid().ToString("N");
        grants[secret] = challenge;
        return secret;
    }

    private async Task RedeemAsync(HttpContext context)
    {
        var form = await context.Request.ReadFormAsync();
        var proof = Base64UrlEncoder.Encode(SHA256.HashData(Encoding.ASCII.GetBytes(form["code_verifier"].ToString())));
        var isSound = grants.TryRemove($"{form["code"]}{form["refresh_token"]}", out var challenge) && (challenge is null || challenge == proof);
        Calls.Enqueue(isSound ? form["grant_type"].ToString() : "refused");
        context.Response.StatusCode = isSound ? StatusCodes.Status200OK : StatusCodes.Status400BadRequest;
        await context.Response.WriteAsJsonAsync<object>(isSound
            ? new { token_type = "Bearer", access_token = Issue(), id_token = Issue(token => token.Audience = ClientId), refresh_token = Grant(null), expires_in = StatedLifeSeconds }
            : new { error = "invalid_grant" });
    }
}
