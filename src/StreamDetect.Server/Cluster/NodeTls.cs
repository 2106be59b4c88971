using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Orleans.Connections.Security;
using StreamDetect.Server.Settings;
using StreamDetect.Signal;

namespace StreamDetect.Server.Cluster;

/// <summary>Mutual TLS between nodes. A certificate that chains to the cluster's authority makes a node, whatever names it holds.</summary>
internal sealed class NodeTls
{
    private const string Section = $"{ClusterSettings.Section}:Tls";

    private static readonly Oid ServerUse = new("1.3.6.1.5.5.7.3.1");
    private static readonly Oid ClientUse = new("1.3.6.1.5.5.7.3.2");

    private readonly X509Certificate2Collection authorities;

    /// <summary>Refuses a certificate that this node would not accept from another.</summary>
    public NodeTls(ClusterTlsSettings settings, DateTimeOffset now)
    {
        authorities = LoadAuthorities(settings.AuthorityFile);
        var (own, intermediates) = settings.Own.Load();
        using var chain = new X509Chain { ChainPolicy = Trust(ServerUse, ClientUse) };
        chain.ChainPolicy.ExtraStore.AddRange(intermediates);
        chain.ChainPolicy.VerificationTime = now.UtcDateTime;
        if (!chain.Build(own))
        {
            throw new StreamDetectException($"The certificate {own.Subject} in {Section}:Certificate {WhyRefused(chain, now)}.");
        }

        ValidUntil = chain.ChainElements.Min(link => link.Certificate.NotAfter);
        Own = SslStreamCertificateContext.Create(own, intermediates, offline: true);
    }

    public SslStreamCertificateContext Own { get; }

    /// <summary>When the first certificate of its chain expires.</summary>
    public DateTimeOffset ValidUntil { get; }

    public static NodeTls? Load(ClusterSettings cluster) => cluster.Tls is { } tls ? new(tls, DateTimeOffset.UtcNow) : null;

    /// <summary>Fetches nothing from the addresses that a certificate names.</summary>
    public static X509ChainPolicy Offline() => new() { RevocationMode = X509RevocationMode.NoCheck, DisableCertificateDownloads = true };

    public static bool IsNode(SslPolicyErrors errors) => (errors & ~SslPolicyErrors.RemoteCertificateNameMismatch) == SslPolicyErrors.None;

    public static string WhyRefused(X509Chain chain, DateTimeOffset now)
    {
        var (links, faults) = (chain.ChainElements.Select(link => link.Certificate).ToList(), chain.ChainStatus.Select(fault => fault.Status).ToList());
        return links.Find(link => link.NotAfter < now) is { } old ? FormattableString.Invariant($"is out of date: {old.Subject} expired on {old.NotAfter.ToUniversalTime():yyyy-MM-dd}")
            : links.Exists(link => link.NotBefore > now) ? "is not valid yet, by this machine's clock"
            : faults is [X509ChainStatusFlags.NotValidForUsage] ? "needs the extended key usages serverAuth and clientAuth"
            : $"does not chain to a root in {Section}:Authority";
    }

    public void Secure(TlsOptions options)
    {
        options.LocalCertificate = Own.TargetCertificate;
        options.RemoteCertificateMode = options.ClientCertificateMode = RemoteCertificateMode.RequireCertificate;
        options.RemoteCertificateValidation = (_, _, errors) => IsNode(errors);
        options.OnAuthenticateAsClient = (_, client) => AsCaller((SslClientAuthenticationOptions)client.SslClientAuthenticationOptions);
        options.OnAuthenticateAsServer = (_, server) =>
        {
            var ssl = (SslServerAuthenticationOptions)server.SslServerAuthenticationOptions;

            // Only a context sends the intermediates too.
            (ssl.ServerCertificate, ssl.ServerCertificateSelectionCallback, ssl.ServerCertificateContext) = (null, null, Own);
            (ssl.CertificateChainPolicy, ssl.AllowTlsResume) = (Trust(ServerUse, ClientUse), false);
        };
    }

    public void AsCaller(SslClientAuthenticationOptions ssl)
    {
        (ssl.ClientCertificates, ssl.LocalCertificateSelectionCallback, ssl.ClientCertificateContext) = (null, null, Own);
        (ssl.CertificateChainPolicy, ssl.TargetHost) = (Trust(ServerUse, ClientUse), SiloHost.ClusterId);
    }

    /// <summary>Whether the authority vouches for a server that is no node, given the chain that the server sent.</summary>
    public bool Vouches(X509Chain sent)
    {
        using var chain = new X509Chain { ChainPolicy = Trust(ServerUse) };
        chain.ChainPolicy.ExtraStore.AddRange(sent.ChainPolicy.ExtraStore);
        return chain.Build(sent.ChainElements[0].Certificate);
    }

    private static X509Certificate2Collection LoadAuthorities(string file)
    {
        try
        {
            X509Certificate2Collection all = [];
            all.ImportFromPemFile(file);
            return all.Count > 0 ? all : throw new CryptographicException("It holds no PEM certificate");
        }
        catch (Exception fault) when (fault is CryptographicException or ArgumentException or IOException or UnauthorizedAccessException)
        {
            throw new StreamDetectException($"Cannot use {file}, which {Section}:Authority names: {fault.Message.TrimEnd('.')}.", fault);
        }
    }

    // A node needs both uses in both directions, so that the key of Redis or PostgreSQL cannot pass for a node's.
    private X509ChainPolicy Trust(params Oid[] uses)
    {
        var policy = Offline();
        policy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        policy.CustomTrustStore.AddRange(authorities);
        Array.ForEach(uses, use => policy.ApplicationPolicy.Add(use));
        return policy;
    }
}
