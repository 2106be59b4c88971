using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using StreamDetect.Signal;

namespace StreamDetect.CommandLine;

/// <summary>Shows the daemon the user's token, and checks the daemon's certificate.</summary>
internal sealed class DaemonHandler(string? token, HttpMessageHandler inner) : DelegatingHandler(inner)
{
    public const string TokenVariable = "STREAMDETECT_TOKEN";
    private const string AuthorityVariable = "STREAMDETECT_CA_FILE";

    public static DaemonHandler For(Uri server)
    {
        var isTls = server.Scheme == Uri.UriSchemeHttps;
        var (token, authorities) = (ReadToken(), isTls ? ReadAuthorities() : null);
        if (token is not null && !isTls && !server.IsLoopback)
        {
            throw new StreamDetectException($"{TokenVariable} would cross the network in clear to {server}. Use https://.");
        }

        // Alarms never take a detour through a web proxy. Unlike the default handler, this one also has no
        // reconnection of its own, whose pauses would grow to minutes.
        return new(token, new HttpClientHandler
        {
            UseProxy = false,
            AllowAutoRedirect = false,
            ServerCertificateCustomValidationCallback = (_, certificate, chain, errors) => WhyDistrusted(certificate, chain, errors, authorities) is { } why
                ? throw new StreamDetectException($"Its certificate {why}.")
                : true,
        });
    }

    protected override Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        request.Headers.Authorization = token is null ? null : new("Bearer", token);
        return base.SendAsync(request, cancellationToken);
    }

    private static string? ReadToken() => Environment.GetEnvironmentVariable(TokenVariable)?.Trim() switch
    {
        null or "" => null,
        var text when text.AsSpan().ContainsAnyExceptInRange('!', '~') => throw new StreamDetectException($"{TokenVariable} holds a space or a character that no token has."),
        var text => text,
    };

    private static X509Certificate2Collection? ReadAuthorities()
    {
        if (Environment.GetEnvironmentVariable(AuthorityVariable) is not { Length: > 0 } path)
        {
            return null;
        }

        try
        {
            X509Certificate2Collection authorities = [];
            authorities.ImportFromPemFile(path);
            return authorities.Count > 0 ? authorities : throw new CryptographicException("It holds no PEM certificate.");
        }
        catch (Exception fault) when (fault is CryptographicException or IOException or UnauthorizedAccessException)
        {
            throw new StreamDetectException($"Cannot use {path}, which {AuthorityVariable} names: {fault.Message}", fault);
        }
    }

    private static string? WhyDistrusted(X509Certificate2? certificate, X509Chain? chain, SslPolicyErrors errors, X509Certificate2Collection? authorities)
    {
        if (certificate is null || chain is null)
        {
            return "is missing";
        }

        var isTrusted = !errors.HasFlag(SslPolicyErrors.RemoteCertificateChainErrors);
        if (authorities is not null)
        {
            chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
            chain.ChainPolicy.CustomTrustStore.AddRange(authorities);
            isTrusted = chain.Build(certificate);
        }

        var faults = string.Join(", ", chain.ChainStatus.Select(status => status.StatusInformation.Trim()));
        return !isTrusted ? $"is not trusted ({faults}). {AuthorityVariable} names the PEM file of a private authority"
            : errors.HasFlag(SslPolicyErrors.RemoteCertificateNameMismatch) ? $"is for another name than the one in --server ({certificate.Subject})"
            : null;
    }
}
