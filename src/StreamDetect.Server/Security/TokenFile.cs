using System.Diagnostics;
using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Serialization;
using StreamDetect.Recordings;
using StreamDetect.Recordings.Text;
using StreamDetect.Signal;

namespace StreamDetect.Server.Security;

/// <summary>The tokens of one data folder. Commands write the file and the daemon only reads it. Revoked tokens stay, for the journal.</summary>
public sealed class TokenFile(string folder, TimeProvider clock)
{
    private const int CurrentFormatVersion = 1;
    private const int WouldBlock = 11;
    private static readonly TimeSpan LockPatience = TimeSpan.FromSeconds(30);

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

    public string Location { get; } = Path.GetFullPath(Path.Combine(folder, "tokens.json"));

    public IReadOnlyList<Token> Read()
    {
        var text = "";
        try
        {
            using var file = File.OpenRead(Location);
            text = TypedJson.Read(file);
            if (JsonSerializer.Deserialize<Versioned>(text, Json)?.FormatVersion is not CurrentFormatVersion and var version)
            {
                throw new StreamDetectException($"The token file {Location} has format version {(object?)version ?? "none"}, and this program reads {CurrentFormatVersion}.");
            }

            var tokens = JsonSerializer.Deserialize<Contents>(text, Json)!.Tokens;
            return tokens.FindIndex(token => !IsSound(token)) is >= 0 and var index ? throw Damaged($"at $.tokens[{index}]: it needs a fit name and a sha256 of 64 digits.")
                : tokens.CountBy(token => token.Id).FirstOrDefault(id => id.Value > 1).Key is { } repeated ? throw Damaged($"in that two tokens have the id '{repeated}'.")
                : tokens;
        }
        catch (Exception fault) when (fault is FileNotFoundException or DirectoryNotFoundException)
        {
            return [];
        }
        catch (JsonException fault)
        {
            throw Damaged($"at {fault.Path}, {TypedJson.Explain(text, fault)}");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new StreamDetectException($"The token file {Location} cannot be read: {fault.Message}", fault);
        }
    }

    /// <summary>The secret is not kept, so this is the only time that anyone sees it.</summary>
    public (Token Token, string Secret) Create(string name, Role role, TimeSpan? life)
    {
        if ((PlainText.OneLine(name) == name ? UserName.WhyUnfit(name) : "A token's name cannot hold control characters.") is { } why)
        {
            throw new StreamDetectException(why);
        }

        var (secret, now) = (Token.Prefix + RandomNumberGenerator.GetHexString(64, lowercase: true), Now());
        var token = new Token(RandomNumberGenerator.GetHexString(12, lowercase: true), name.Trim(), role, Token.Hash(secret), now, now.Time + life, null);
        Change(tokens => [.. tokens, token]);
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
            ended.AddRange(tokens.Where(token => IsMeant(token) && token.Revoked is null));
            return [.. tokens.Select(token => ended.Contains(token) ? token with { Revoked = Now() } : token)];
        });
        return ended;
    }

    private static bool IsSound(Token? token) => token is { Sha256.Length: 64 } && Enum.IsDefined(token.Role) && UserName.WhyUnfit(token.Name) is null;

    private StreamDetectException Damaged(string where) => new($"The token file {Location} is damaged {where} Mend or restore it, or move it away and create new tokens.");

    private Deed Now() => new(
        UserName.OfAccount(Environment.IsPrivilegedProcess && Environment.GetEnvironmentVariable("SUDO_USER") is { Length: > 0 } person ? person : Environment.UserName),
        clock.GetUtcNow());

    private void Change(Func<IReadOnlyList<Token>, List<Token>> change)
    {
        using var turn = WaitForTurn();
        var contents = new Contents(CurrentFormatVersion, change(Read()));
        OutputFile.Replace(Location, stream =>
        {
            var file = (FileStream)stream;
            PrivateFile.KeepForFolderOwner(file);
            JsonSerializer.Serialize(file, contents, Json);
            file.Flush(flushToDisk: true);
        });
    }

    // Without it, a creation could undo a revocation made at the same moment.
    private FileStream WaitForTurn()
    {
        Directory.CreateDirectory(folder);
        var waited = Stopwatch.StartNew();
        while (true)
        {
            try
            {
                return new FileStream(Path.Combine(folder, "tokens.lock"), FileMode.OpenOrCreate, FileAccess.Read, FileShare.None);
            }
            catch (IOException fault) when (fault.HResult == WouldBlock && waited.Elapsed < LockPatience)
            {
                Thread.Sleep(20);
            }
        }
    }

    [JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Skip)]
    private sealed record Versioned(int? FormatVersion = null);

    private sealed record Contents(int FormatVersion, List<Token> Tokens);
}
