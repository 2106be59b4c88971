using System.Globalization;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using StreamDetect.Alarms;
using StreamDetect.Alarms.Delivery;
using StreamDetect.Server.Cluster;
using StreamDetect.Signal;

namespace StreamDetect.Server.Security;

/// <summary>Brings each creation and revocation from the token file to the journal, once, and complains while the file is unreadable.</summary>
/// <param name="leadership">In a cluster, where only the leader journals them.</param>
internal sealed partial class TokenAudit(LiveTokens tokens, AlarmDesk desk, TimeProvider clock, ILogger<TokenAudit> log, Leadership? leadership = null) : BackgroundService
{
    private static readonly TimeSpan LookEvery = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan ComplainEvery = TimeSpan.FromMinutes(1);

    private Dictionary<string, ActionKind>? recorded;
    private object? reign;
    private long? complainedAt;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(LookEvery, clock);
        do
        {
            var (all, fault) = tokens.Current();
            try
            {
                if (leadership?.Reign is var now && now != reign)
                {
                    // Another leader may have journalled some meanwhile.
                    (reign, recorded) = (now, null);
                    await desk.CatchUpAsync().WaitAsync(stoppingToken);
                }

                foreach (var token in all.TakeWhile(_ => leadership is null || (reign is not null && leadership.Reign == reign)))
                {
                    await RecordAsync(token);
                }

                Complain(fault is null ? null : $"{fault} Until then, its tokens are all refused.");
            }
            catch (StreamDetectException unread)
            {
                Complain($"Changes of tokens are not reaching the journal: {unread.Message}");
            }
        }
        while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    [LoggerMessage(LogLevel.Error, "{Fault}")]
    private static partial void Failing(ILogger log, string fault);

    private async Task RecordAsync(Token token)
    {
        recorded ??= desk.Feed.Standing().Where(action => action.Kind is ActionKind.TokenCreated or ActionKind.TokenRevoked).ToDictionary(action => action.Subject!, action => action.Kind);
        var subject = $"token:{token.Id}";
        if (!recorded.ContainsKey(subject))
        {
            await NoteAsync(ActionKind.TokenCreated, token.Created);
        }

        if (token.Revoked is { } revoked && recorded[subject] != ActionKind.TokenRevoked)
        {
            await NoteAsync(ActionKind.TokenRevoked, revoked);
        }

        Task NoteAsync(ActionKind kind, Deed deed)
        {
            recorded[subject] = kind;
            var until = token.ExpiresAt is { } end ? string.Create(CultureInfo.InvariantCulture, $", valid until {end:u}") : "";
            return desk.RecordAsync(new WardAction(deed.Time, kind, "", deed.User, $"Token {token.Id} of {token.Name}, {SignIn.Word(token.Role)}{until}.") { Subject = subject });
        }
    }

    private void Complain(string? fault)
    {
        if (fault is null)
        {
            complainedAt = null;
        }
        else if (complainedAt is not { } then || clock.GetElapsedTime(then) >= ComplainEvery)
        {
            complainedAt = clock.GetTimestamp();
            Failing(log, fault);
        }
    }
}
