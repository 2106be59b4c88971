using System.Net.Http.Headers;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;

namespace StreamDetect.Server.Settings;

/// <summary>Any part of a URL can be a secret, so no fault quotes one, and this is no record that would print itself.</summary>
internal sealed class TargetSettings(Uri url, AuthenticationHeaderValue? authorization = null, X509Certificate2Collection? authorities = null)
{
    public Uri Url => url;

    public AuthenticationHeaderValue? Authorization => authorization;

    /// <summary>With none, the system's are trusted.</summary>
    public X509Certificate2Collection? Authorities => authorities;

    public static TargetSettings? Read(SettingsSection section)
    {
        var (address, token, caFile) = (section.Text("Url")?.Trim(), section.Text("Token")?.Trim(), section.Path("CaFile"));
        section.RefuseTheRest();
        if ((address ?? token ?? caFile) is null)
        {
            return null;
        }

        if (!Uri.TryCreate(address, UriKind.Absolute, out var url) || url.Scheme is not ("http" or "https"))
        {
            section.Fault("Url", address is null ? "is missing" : "is not an address that starts with https://");
            return null;
        }

        if (url is { Scheme: "http", IsLoopback: false })
        {
            section.Fault("Url", "would send alarms over the network in clear: use https://");
            return null;
        }

        if (url.Scheme == "http" && caFile is not null)
        {
            section.Fault("CaFile", "has no effect without https://");
            return null;
        }

        return new(url, ReadAuthorization(section, url, token), caFile is null ? null : ReadAuthorities(section, caFile));
    }

    private static AuthenticationHeaderValue? ReadAuthorization(SettingsSection section, Uri url, string? token)
    {
        if (token is null)
        {
            var pair = url.UserInfo.Contains(':') ? url.UserInfo : $"{url.UserInfo}:";
            return url.UserInfo.Length == 0 ? null : new("Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes(Uri.UnescapeDataString(pair))));
        }

        var why = url.UserInfo.Length > 0 ? "cannot go with a user and password in Url"
            : token.AsSpan().ContainsAnyExceptInRange('!', '~') ? "holds a space or a character that no token has. Give it without \"Bearer\""
            : null;
        if (why is null)
        {
            return new("Bearer", token);
        }

        section.Fault("Token", why);
        return null;
    }

    private static X509Certificate2Collection ReadAuthorities(SettingsSection section, string path)
    {
        X509Certificate2Collection found = [];
        try
        {
            found.ImportFromPemFile(path);
            if (found.Count == 0)
            {
                section.Fault("CaFile", $"names {path}, which holds no PEM certificate");
            }
        }
        catch (Exception fault) when (fault is CryptographicException or IOException or UnauthorizedAccessException)
        {
            section.Fault("CaFile", $"names {path}, which cannot be read: {fault.Message.TrimEnd('.')}");
        }

        return found;
    }
}
