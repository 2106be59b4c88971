using System.Globalization;
using StreamDetect.Alarms;

namespace StreamDetect.Server.Security;

internal static class UserName
{
    private const int Longest = 100;

    /// <summary>Null when the journal may record a person under this name.</summary>
    public static string? WhyUnfit(string name) =>
        name.Length > Longest ? $"A user's name has {Longest} characters at most."
        : Visible(name).Length == 0 ? "A user's name cannot be blank."
        : IsDaemon(name) ? $"The name {WardAction.Daemon} is kept for what the daemon does by itself."
        : null;

    /// <summary>The service's own account has the daemon's name, but whoever uses that account is not the daemon.</summary>
    public static string OfAccount(string account) => IsDaemon(account) ? $"system user {account}" : account;

    private static bool IsDaemon(string name) => Visible(name).Equals(WardAction.Daemon, StringComparison.OrdinalIgnoreCase);

    private static string Visible(string name) => string.Concat(name.EnumerateRunes().Where(rune => System.Text.Rune.GetUnicodeCategory(rune)
        is not (UnicodeCategory.Control or UnicodeCategory.Format or UnicodeCategory.NonSpacingMark))).Trim();
}
