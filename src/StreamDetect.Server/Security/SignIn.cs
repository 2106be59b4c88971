using System.Security.Claims;

namespace StreamDetect.Server.Security;

/// <summary>A signed-in caller, the same whichever kind of token it showed.</summary>
/// <param name="whyEnded">Null for as long as the token holds.</param>
internal sealed class SignIn(string scheme, string name, Role? role, Func<string?> whyEnded) : ClaimsIdentity([new Claim(ClaimTypes.Name, name)], scheme)
{
    public const string Expired = "The token has expired.";

    public Role? Role => role;

    public string? WhyEnded => whyEnded();

    public static Role? RoleOf(ClaimsPrincipal user) => (user.Identity as SignIn)?.Role;

    public static string Word(Role role) => role.ToString().ToLowerInvariant();

    public override ClaimsIdentity Clone() => new SignIn(AuthenticationType!, name, role, whyEnded);
}
