using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using StreamDetect.Signal;

namespace StreamDetect.Server.Settings;

internal sealed record ServerCertificate(X509Certificate2 Own, X509Certificate2Collection Intermediates);

internal sealed class TlsSettings(string certificateFile, string? keyFile, string? password, string setting = "Tls")
{
    public static TlsSettings? Read(SettingsSection section, string setting = "Tls")
    {
        var (certificate, key, password) = (section.Path("Certificate"), section.Path("Key"), section.Text("Password"));
        section.RefuseTheRest();
        if (certificate is null && (key ?? password) is not null)
        {
            section.Fault("Certificate", "is missing");
        }

        return certificate is null ? null : new(certificate, key, password, setting);
    }

    public ServerCertificate Load()
    {
        try
        {
            var bytes = File.ReadAllBytes(certificateFile);
            var (own, all) = bytes.AsSpan().IndexOf("-----BEGIN"u8) >= 0 ? LoadPem() : LoadPfx(bytes);
            return new(own, [.. all.Where(other => other.Thumbprint != own.Thumbprint)]);
        }
        catch (Exception fault) when (fault is CryptographicException or ArgumentException or IOException or UnauthorizedAccessException)
        {
            throw new StreamDetectException(
                $"Cannot use the certificate {certificateFile}: {fault.Message.TrimEnd('.')}. {SettingsParser.Root}:{setting} needs a PEM Certificate and its Key, or a PFX Certificate, and any Password.", fault);
        }
    }

    private (X509Certificate2, X509Certificate2Collection) LoadPem()
    {
        X509Certificate2Collection all = [];
        all.ImportFromPemFile(certificateFile);
        return (password is null ? X509Certificate2.CreateFromPemFile(certificateFile, keyFile) : X509Certificate2.CreateFromEncryptedPemFile(certificateFile, password, keyFile), all);
    }

    private (X509Certificate2, X509Certificate2Collection) LoadPfx(byte[] bytes)
    {
        var all = X509CertificateLoader.LoadPkcs12Collection(bytes, password);
        return (all.FirstOrDefault(one => one.HasPrivateKey) ?? throw new CryptographicException("It holds no private key"), all);
    }
}
