using System.Net;
using System.Security.Cryptography;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace StreamDetect.Cli.Tests.Security;

/// <summary>An OpenID Connect provider on loopback: its discovery document, its key, and tokens.</summary>
internal sealed class MockProvider : IAsyncDisposable
{
    public const string Audience = "ward";

    private readonly RsaSecurityKey key = NewKey();
    private readonly WebApplication app;

    public MockProvider()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        app = builder.Build();
        app.Run(AnswerAsync);
    }

    public string Issuer => app.Urls.Single();

    public bool IsDown { get; set; }

    public static RsaSecurityKey NewKey() => new(RSA.Create(2048)) { KeyId = "1" };

    public Task StartAsync() => app.StartAsync();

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

        var open = key.Rsa.ExportParameters(includePrivateParameters: false);
        return context.Response.WriteAsJsonAsync<object>(context.Request.Path == "/keys"
            ? new { keys = new[] { new { kty = "RSA", kid = key.KeyId, n = Base64UrlEncoder.Encode(open.Modulus), e = Base64UrlEncoder.Encode(open.Exponent) } } }
            : new { issuer = Issuer, jwks_uri = $"{Issuer}/keys" });
    }
}
