using StreamDetect.Server.Security;

namespace StreamDetect.Server.Settings;

internal sealed record AuthenticationSettings(bool Required = false, OidcSettings? Oidc = null)
{
    public static AuthenticationSettings Read(SettingsSection section)
    {
        var (required, provider) = (section.Flag("Required"), section.Object("Oidc"));
        var oidc = provider.IsEmpty ? null : OidcSettings.Read(provider);
        section.RefuseTheRest();
        if (required == false && !provider.IsEmpty)
        {
            section.Fault("Required", "is false, so Oidc would have no effect");
        }

        return new(required ?? !provider.IsEmpty, oidc);
    }
}

/// <param name="Roles">Ours, by the values of the role claim.</param>
internal sealed record OidcSettings(Uri Authority, string Audience, string NameClaim, string RoleClaim, ILookup<string, Role> Roles)
{
    /// <summary>How the station page signs in with the provider. Null where it does not.</summary>
    public OidcClient? Client { get; init; }

    public static OidcSettings? Read(SettingsSection section)
    {
        var (address, audience) = (section.Text("Authority")?.Trim(), section.Text("Audience")?.Trim());
        var (nameClaim, roleClaim) = (section.Text("NameClaim")?.Trim() ?? "preferred_username", section.Text("RoleClaim")?.Trim() ?? "roles");
        var (clientId, scope) = (section.Text("ClientId")?.Trim(), section.Text("Scope")?.Trim());
        var mapping = section.Object("Roles");
        var roles = Enum.GetValues<Role>().SelectMany(role => mapping.Texts(role.ToString()), (role, value) => (role, value)).ToLookup(pair => pair.value.Trim(), pair => pair.role);
        mapping.RefuseTheRest();
        section.RefuseTheRest();

        if (!Uri.TryCreate(address, UriKind.Absolute, out var authority) || authority is not ({ Scheme: "https" } or { Scheme: "http", IsLoopback: true }))
        {
            section.Fault("Authority", address is null ? "is missing" : $"is '{address}', not an https address");
        }

        if (audience is null)
        {
            section.Fault("Audience", "is missing");
        }

        if (scope is not null && (clientId is null || !scope.Split(' ').Contains("openid")))
        {
            section.Fault("Scope", clientId is null ? "has no effect without ClientId" : $"is '{scope}', which lacks openid");
        }

        // There is no default: a hospital's "admin" need not be this ward's.
        if (roles.Count == 0)
        {
            section.Fault("Roles", "gives nobody a role: list values of the role claim under Viewer, Clinician or Admin");
        }

        return authority is null || audience is null ? null : new(authority, audience, nameClaim, roleClaim, roles)
        {
            Client = clientId is null ? null : new(authority.OriginalString, clientId, scope ?? "openid profile"),
        };
    }
}

/// <summary>GET /v1/caller gives it to anyone, so it must hold no secret.</summary>
internal sealed record OidcClient(string Authority, string ClientId, string Scope);
