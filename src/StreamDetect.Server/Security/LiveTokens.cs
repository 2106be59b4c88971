using Microsoft.Extensions.Diagnostics.HealthChecks;
using StreamDetect.Signal;

namespace StreamDetect.Server.Security;

/// <summary>The token file as it is now. While it cannot be read, no token holds.</summary>
internal sealed class LiveTokens(TokenFile file, TimeProvider clock) : IHealthCheck
{
    private volatile Reading? last;

    /// <summary>A cluster's tokens. Once they are known, the file is only this node's copy of them.</summary>
    public IReadOnlyList<Token>? Shared { get; set; }

    public (IReadOnlyList<Token> Tokens, string? Fault) Current()
    {
        if (Shared is { } shared)
        {
            return (shared, null);
        }

        // Each creation and revocation lengthens the file, so one within the same tick of the clock shows too.
        var info = new FileInfo(file.Location);
        (DateTime, long)? stamp = info.Exists ? (info.LastWriteTimeUtc, info.Length) : null;
        try
        {
            var reading = last is { } known && stamp is not null && known.Stamp == stamp ? known : last = new(stamp, file.Read());
            return (reading.Tokens, null);
        }
        catch (StreamDetectException fault)
        {
            return ([], fault.Message);
        }
    }

    /// <summary>The token, or why it does not hold. Comparing hashes in variable time tells nothing about a secret.</summary>
    public (Token? Token, string? WhyNot) Find(string sha256)
    {
        var (tokens, fault) = Current();
        return tokens.FirstOrDefault(token => token.Sha256 == sha256) switch
        {
            null => (null, fault is null ? "The daemon does not know this token." : "The daemon cannot read its token file; its log says why."),
            { Revoked: not null } => (null, "The token was revoked."),
            var token when token.ExpiresAt <= clock.GetUtcNow() => (null, SignIn.Expired),
            var token => (token, null),
        };
    }

    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default) =>
        Task.FromResult(Current().Fault is { } fault ? HealthCheckResult.Degraded(fault) : HealthCheckResult.Healthy());

    private sealed record Reading((DateTime Written, long Length)? Stamp, IReadOnlyList<Token> Tokens);
}
