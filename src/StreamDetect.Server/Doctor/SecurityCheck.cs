using System.Globalization;
using StreamDetect.Server.Security;
using StreamDetect.Server.Settings;
using StreamDetect.Signal;

namespace StreamDetect.Server.Doctor;

internal static class SecurityCheck
{
    public static readonly TimeSpan Soon = TimeSpan.FromDays(30);

    public static IEnumerable<Finding> Run(DaemonSettings settings, DateTimeOffset now)
    {
        yield return settings.Tls is { } tls ? Certificate(tls, now) : Finding.Ok(Area.Security, "TLS is off, which is allowed on loopback only");
        yield return settings.Authentication.Required ? Tokens(settings, now) : Finding.Ok(Area.Security, "No sign-in is required, so no tokens are needed");
    }

    private static Finding Certificate(TlsSettings tls, DateTimeOffset now)
    {
        const string Renew = $"Put a new one at {SettingsParser.Root}:Tls:Certificate, and restart the daemon.";
        try
        {
            var loaded = tls.Load();
            using var own = loaded.Own;

            // A bundle may carry an old cross-signed issuer that no client needs.
            var first = loaded.Intermediates.Prepend(own).MinBy(certificate => certificate.NotAfter)!;
            return own.NotAfter < now ? Finding.Fault(Area.Security, $"The certificate {own.Subject} expired on {Day(own.NotAfter)}, so stations will refuse the daemon", Renew)
                : own.NotBefore > now ? Finding.Fault(Area.Security, $"The certificate {own.Subject} is not valid before {Day(own.NotBefore)}", $"Check this machine's clock. {Renew}")
                : first.NotAfter < now + Soon ? Finding.Warning(Area.Security, $"The certificate {first.Subject} is valid only until {Day(first.NotAfter)}", Renew)
                : Finding.Ok(Area.Security, $"The certificate {own.Subject} is valid until {Day(own.NotAfter)}");
        }
        catch (StreamDetectException fault)
        {
            return Finding.Fault(Area.Security, fault.Message, $"Correct {SettingsParser.Root}:Tls:Certificate, Key and Password, and let the daemon's user read the files.");
        }
    }

    private static Finding Tokens(DaemonSettings settings, DateTimeOffset now)
    {
        const string Create = "Run `streamdetect token create NAME --role clinician`, with the daemon's --config and --data.";
        var provider = settings.Authentication.Oidc?.Authority;
        try
        {
            var (location, all) = TokenStore.Use(settings, store => (store.Location, store.Read()));
            List<Token> valid = [.. all.Where(token => token.Revoked is null && !(token.ExpiresAt <= now))];
            return provider is not null ? Finding.Ok(Area.Security, $"People sign in at {provider}, which was not contacted. Valid tokens: {valid.Count}")
                : valid.Count == 0 ? Finding.Fault(Area.Security, $"Sign-in is required, but {location} holds no valid token, so nobody can see an alarm", Create)
                : valid.TrueForAll(token => token.Role == Role.Viewer) ? Finding.Warning(Area.Security, "Every valid token is a viewer's, so nobody can acknowledge an alarm", Create)
                : valid.Where(token => token.ExpiresAt < now + Soon).MinBy(token => token.ExpiresAt) is { ExpiresAt: { } end } next
                    ? Finding.Warning(Area.Security, $"The token of '{next.Name}' expires on {Day(end)}", $"{Create} `streamdetect token list` shows them all.")
                : Finding.Ok(Area.Security, $"Sign-in is required. Valid tokens: {valid.Count}");
        }
        catch (StreamDetectException fault) when (settings.Cluster is not null)
        {
            return Finding.Warning(Area.Security, fault.Message, "Until the tokens can be read, each node goes by its own copy, and none can be created or revoked.");
        }
        catch (StreamDetectException fault)
        {
            return (provider is null ? Finding.Fault : (Func<Area, string, string, Finding>)Finding.Warning)(Area.Security, fault.Message, $"No token works until the file can be read. {Create}");
        }
    }

    public static string Day(DateTimeOffset time) => time.UtcDateTime.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);
}
