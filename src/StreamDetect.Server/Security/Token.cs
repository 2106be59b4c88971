using System.Security.Cryptography;
using System.Text;

namespace StreamDetect.Server.Security;

// The names in this file are the token file's stored format.

/// <summary>Who did something, and when.</summary>
public sealed record Deed(string User, DateTimeOffset Time);

/// <summary>What is kept of a token. The secret is 256 random bits, so a fast hash without salt suffices.</summary>
public sealed record Token(string Id, string Name, Role Role, string Sha256, Deed Created, DateTimeOffset? ExpiresAt, Deed? Revoked)
{
    internal const string Prefix = "sdt_";

    /// <summary>Each token of either, in the first's order. A revocation in either holds.</summary>
    internal static IReadOnlyList<Token> Merge(IEnumerable<Token> first, IEnumerable<Token> second) =>
        [.. first.Concat(second).GroupBy(token => token.Id, (_, same) => same.FirstOrDefault(token => token.Revoked is not null) ?? same.First())];

    internal static string Hash(string secret) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(secret)));
}
