using System.CommandLine;
using System.Globalization;
using StreamDetect.Cli.Ward;
using StreamDetect.CommandLine;
using StreamDetect.Server.Security;

namespace StreamDetect.Cli.Tokens;

internal static class TokenCommands
{
    private static readonly TimeSpan LongestLife = TimeSpan.FromDays(36_500);

    public static Command Create()
    {
        var command = new Command("token", "Create, list and revoke the tokens that a daemon or a cluster accepts. It needs no restart.");
        var settings = new SettingsOptions(command);
        command.Add(Issue(settings));
        command.Add(List(settings));
        command.Add(Revoke(settings));
        return command;
    }

    private static Command Issue(SettingsOptions settings)
    {
        var name = new Argument<string>("NAME") { Description = "The person or station, as the journal will name them." };
        var role = new Option<Role>("--role")
        {
            Description = "What the token may do: viewer, clinician or admin.",
            HelpName = "ROLE",
            Required = true,
            CustomParser = given =>
            {
                var named = Array.Find(Enum.GetValues<Role>(), one => one.ToString().Equals(given.Tokens[0].Value, StringComparison.OrdinalIgnoreCase));
                if (!Enum.IsDefined(named))
                {
                    given.AddError($"--role is viewer, clinician or admin, not '{given.Tokens[0].Value}'.");
                }

                return named;
            },
        };
        var life = new Option<TimeSpan?>("--expires")
        {
            Description = "How long it holds, such as 30m, 12h or 90d. By default, until it is revoked.",
            HelpName = "AFTER",
            CustomParser = given =>
            {
                var span = ParseLife(given.Tokens[0].Value);
                if (span is null)
                {
                    given.AddError($"--expires needs a time above 0 and up to 100 years, such as 45s, 30m, 12h or 90d, not '{given.Tokens[0].Value}'.");
                }

                return span;
            },
        };
        var command = new Command("create", "Print a new token. Only its hash is kept.") { name, role, life };
        command.SetAction(call =>
        {
            var (location, (token, secret)) = TokenStore.Use(settings.Load(call), store => (store.Location, store.Create(call.GetValue(name)!, call.GetValue(role), call.GetValue(life))));
            Terminal.Note($"Token {token.Id} of {token.Name} is in {location}. It is shown only this once.");
            Console.WriteLine(secret);
        });
        return command;
    }

    private static Command List(SettingsOptions settings)
    {
        var command = new Command("list", "List the tokens, without their secrets.");
        command.SetAction(call =>
        {
            var (location, tokens) = TokenStore.Use(settings.Load(call), store => (store.Location, store.Read()));
            if (tokens.Count > 0)
            {
                Report.Table(["ID", "NAME", "ROLE", "CREATED", "STATE"], tokens.Select(Cells));
            }
            else
            {
                Terminal.Note($"There are no tokens in {location}.");
            }
        });
        return command;
    }

    private static Command Revoke(SettingsOptions settings)
    {
        var which = new Argument<string>("TOKEN") { Description = "A token's id, or a name for all of its tokens." };
        var command = new Command("revoke", "End a token, and the calls that are open with it.") { which };
        command.SetAction(call =>
        {
            var ended = TokenStore.Use(settings.Load(call), store => store.Revoke(call.GetValue(which)!.Trim()));
            Report.Line(ended.Count == 0 ? "It was already revoked." : $"Revoked {string.Join(", ", ended.Select(token => token.Id))} of {ended[0].Name}.");
        });
        return command;
    }

    private static TimeSpan? ParseLife(string text)
    {
        var unitSeconds = text.LastOrDefault() switch { 's' => 1L, 'm' => 60, 'h' => 3600, 'd' => 86_400, _ => 0 };
        return unitSeconds > 0 && int.TryParse(text[..^1], NumberStyles.None, CultureInfo.InvariantCulture, out var count) && count > 0 && count * unitSeconds <= LongestLife.TotalSeconds
            ? TimeSpan.FromSeconds(count * unitSeconds)
            : null;
    }

    private static string[] Cells(Token token) => [token.Id, token.Name, AlarmLine.Words(token.Role), Words(token.Created), token switch
    {
        { Revoked: { } revoked } => $"revoked {Words(revoked)}",
        { ExpiresAt: { } end } => $"{(end > TimeProvider.System.GetUtcNow() ? "valid until" : "expired")} {Words(end)}",
        _ => "valid",
    }];

    private static string Words(Deed deed) => $"{Words(deed.Time)} by {deed.User}";

    private static string Words(DateTimeOffset time) => time.ToLocalTime().ToString("yyyy-MM-dd HH:mm", CultureInfo.InvariantCulture);
}
