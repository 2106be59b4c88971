using StreamDetect.V1;

namespace StreamDetect.Cli.Tests.Forwarding;

public abstract class WebhookTest : IAsyncLifetime
{
    private protected ForwardScene Scene { get; } = new();

    private protected Receiver Hook { get; private set; } = null!;

    /// <summary>The beds' alarm events that were taken, as "a+" for raised and "a-" for ended.</summary>
    private protected IEnumerable<string> Story => Hook.Taken.Select(post => post.Event).Where(message => message.Alarm?.Bed.Length > 0)
        .Select(message => $"{message.Alarm.Bed}{(message.Change == AlarmChange.Raised ? "+" : "-")}");

    public async ValueTask InitializeAsync()
    {
        Hook = await Receiver.StartAsync();
        Scene.Setting["Webhook:Url"] = $"{Hook.Url}hook";
    }

    public async ValueTask DisposeAsync()
    {
        await Scene.DisposeAsync();
        await Hook.DisposeAsync();
        GC.SuppressFinalize(this);
    }
}
