using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace StreamDetect.Cli.Tests.Security;

/// <summary>A private root, an intermediate, and a certificate for 127.0.0.1 and 192.0.2.1, as files.</summary>
internal sealed class TestAuthority
{
    public const string PfxPassword = "open sesame";

    private readonly X509Certificate2 root = Issue("root", null, isAuthority: true);
    private readonly ScratchFolder folder;

    public TestAuthority(ScratchFolder folder)
    {
        this.folder = folder;
        var intermediate = Issue("intermediate", root, isAuthority: true);
        var leaf = Issue("ward", intermediate, isAuthority: false);
        RootFile = folder.Write("root.pem", root.ExportCertificatePem());
        PemFile = folder.Write("ward.pem", $"{leaf.ExportCertificatePem()}\n{intermediate.ExportCertificatePem()}");
        KeyFile = folder.Write("ward.key", leaf.GetECDsaPrivateKey()!.ExportPkcs8PrivateKeyPem());
        X509Certificate2Collection chain = [leaf, X509CertificateLoader.LoadCertificate(intermediate.RawData)];
        File.WriteAllBytes(PfxFile = folder.PathOf("ward.pfx"), chain.Export(X509ContentType.Pfx, PfxPassword)!);
    }

    public string RootFile { get; }

    public string PemFile { get; }

    public string KeyFile { get; }

    public string PfxFile { get; }

    public X509ChainPolicy Trust => new() { TrustMode = X509ChainTrustMode.CustomRootTrust, CustomTrustStore = { root }, RevocationMode = X509RevocationMode.NoCheck };

    public HttpClient Client() => new(new SocketsHttpHandler { UseProxy = false, SslOptions = { CertificateChainPolicy = Trust } });

    /// <summary>One more certificate under the root, in one PEM file with its key.</summary>
    public string IssueFile(string name, bool isExpired = false, bool isForServersOnly = false)
    {
        using var leaf = Issue(name, root, isAuthority: false, isExpired, isForServersOnly);
        return folder.Write($"{name}.pem", $"{leaf.ExportCertificatePem()}\n{leaf.GetECDsaPrivateKey()!.ExportPkcs8PrivateKeyPem()}");
    }

    private static X509Certificate2 Issue(string name, X509Certificate2? issuer, bool isAuthority, bool isExpired = false, bool isForServersOnly = false)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        names.AddIpAddress(IPAddress.Parse("192.0.2.1"));
        request.CertificateExtensions.Add(names.Build());
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(isAuthority, false, 0, critical: true));

        // These tell apart two roots of one name.
        request.CertificateExtensions.Add(new X509SubjectKeyIdentifierExtension(request.PublicKey, critical: false));
        if (issuer is not null)
        {
            request.CertificateExtensions.Add(X509AuthorityKeyIdentifierExtension.CreateFromCertificate(issuer, includeKeyIdentifier: true, includeIssuerAndSerial: false));
        }

        if (isForServersOnly)
        {
            request.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension([new Oid("1.3.6.1.5.5.7.3.1")], critical: false));
        }

        return issuer is null
            ? request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1))
            : request.Create(issuer, issuer.NotBefore, isExpired ? issuer.NotBefore.AddHours(1) : issuer.NotAfter, Guid.NewGuid().ToByteArray()).CopyWithPrivateKey(key);
    }
}
