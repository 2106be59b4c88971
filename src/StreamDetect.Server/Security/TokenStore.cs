using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Serialization;
using StreamDetect.Alarms.Journal.Postgres;
using StreamDetect.Recordings.Text;
using StreamDetect.Server.Settings;
using StreamDetect.Signal;

namespace StreamDetect.Server.Security;

/// <summary>The tokens that a daemon or a cluster accepts. Revoked tokens stay, for the journal.</summary>
public abstract class TokenStore
{
    private const int CurrentFormatVersion = 1;

    // An unknown key is damage: were "revoked" misspelt, the token must not come back.
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        AllowTrailingCommas = true,
        ReadCommentHandling = JsonCommentHandling.Skip,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        AllowDuplicateProperties = false,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase, allowIntegerValues: false) },
    };

    private protected TokenStore(TimeProvider clock) => Clock = clock;

    /// <summary>For messages.</summary>
    public abstract string Location { get; }

    private protected TimeProvider Clock { get; }

    /// <summary>What a sentence about it begins with.</summary>
    private protected abstract string Title { get; }

    /// <summary>Works on the cluster's tokens, or else the data folder's.</summary>
    public static T Use<T>(DaemonSettings settings, Func<TokenStore, T> work)
    {
        using var database = settings.Cluster is null ? null : new PostgresDatabase(settings.Cluster.Postgres);
        return work(database is null ? new TokenFile(settings.DataDirectory, TimeProvider.System) : new TokenTable(new(database), TimeProvider.System));
    }

    public abstract IReadOnlyList<Token> Read();

    /// <summary>The secret is not kept, so this is the only time that anyone sees it.</summary>
    public (Token Token, string Secret) Create(string name, Role role, TimeSpan? life)
    {
        if ((PlainText.OneLine(name) == name ? UserName.WhyUnfit(name) : "A token's name cannot hold control characters.") is { } why)
        {
            throw new StreamDetectException(why);
        }

        var (secret, now) = (Token.Prefix + RandomNumberGenerator.GetHexString(64, lowercase: true), Now());
        var token = new Token(RandomNumberGenerator.GetHexString(12, lowercase: true), name.Trim(), role, Token.Hash(secret), now, now.Time + life, null);
        Add([token]);
        return (token, secret);
    }

    /// <summary>Revokes the token of this id, or all of this name. Returns those that were not revoked before.</summary>
    public IReadOnlyList<Token> Revoke(string idOrName)
    {
        bool IsMeant(Token token) => token.Id == idOrName || token.Name == idOrName;
        if (!Read().Any(IsMeant))
        {
            throw new StreamDetectException($"No token in {Location} has the id or name '{idOrName}'.");
        }

        List<Token> ended = [];
        Change(tokens =>
        {
            ended = [.. tokens.Where(token => IsMeant(token) && token.Revoked is null)];
            return [.. tokens.Select(token => ended.Contains(token) ? token with { Revoked = Now() } : token)];
        });
        return ended;
    }

    internal void Add(IReadOnlyList<Token> more) => Change(tokens => Token.Merge(tokens, more));

    private protected static byte[] ToJson(IReadOnlyList<Token> tokens) => JsonSerializer.SerializeToUtf8Bytes(new Contents(CurrentFormatVersion, [.. tokens]), Json);

    /// <summary>No other change comes between the read and the write.</summary>
    private protected abstract void Change(Func<IReadOnlyList<Token>, IReadOnlyList<Token>> change);

    private protected IReadOnlyList<Token> Parse(Stream file)
    {
        var text = TypedJson.Read(file);
        try
        {
            if (JsonSerializer.Deserialize<Versioned>(text, Json)?.FormatVersion is not CurrentFormatVersion and var version)
            {
                throw new StreamDetectException($"{Title} has format version {(object?)version ?? "none"}, and this program reads {CurrentFormatVersion}.");
            }

            var tokens = JsonSerializer.Deserialize<Contents>(text, Json)!.Tokens;
            return tokens.FindIndex(token => !IsSound(token)) is >= 0 and var index ? throw Damaged($"at $.tokens[{index}]: it needs a fit name and a sha256 of 64 digits.")
                : tokens.CountBy(token => token.Id).FirstOrDefault(id => id.Value > 1).Key is { } repeated ? throw Damaged($"in that two tokens have the id '{repeated}'.")
                : tokens;
        }
        catch (JsonException fault)
        {
            throw Damaged($"at {fault.Path}, {TypedJson.Explain(text, fault)}");
        }
    }

    private static bool IsSound(Token? token) => token is { Sha256.Length: 64 } && Enum.IsDefined(token.Role) && UserName.WhyUnfit(token.Name) is null;

    private StreamDetectException Damaged(string where) => new($"{Title} is damaged {where} Mend or restore it, or move it away and create new tokens.");

    private Deed Now() => new(
        UserName.OfAccount(Environment.IsPrivilegedProcess && Environment.GetEnvironmentVariable("SUDO_USER") is { Length: > 0 } person ? person : Environment.UserName),
        Clock.GetUtcNow());

    [JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Skip)]
    private sealed record Versioned(int? FormatVersion = null);

    private sealed record Contents(int FormatVersion, List<Token> Tokens);
}
