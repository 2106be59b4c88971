using System.Security.Cryptography;
using System.Text;
using Microsoft.Extensions.Configuration;

namespace StreamDetect.Server.Settings;

/// <summary>The settings that decide how a bed is analysed. In a cluster they must not depend on the node that has it.</summary>
internal static class SharedSettings
{
    private static readonly string[] Keys = ["Beds", "Channels", "Unit", "Sensitivity", "Models"];

    public static string Digest(IConfiguration root)
    {
        var lines = Keys.SelectMany(key => root.GetSection(key).AsEnumerable()).Where(setting => !string.IsNullOrEmpty(setting.Value))
            .Select(setting => $"{setting.Key.ToUpperInvariant()}={setting.Value}\n").Order(StringComparer.Ordinal);
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Concat(lines))));
    }
}
