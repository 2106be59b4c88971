using System.Collections.Concurrent;
using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using StreamDetect.Server.Settings;
using StreamDetect.V1;

namespace StreamDetect.Cli.Tests.Forwarding;

internal sealed record Post(string Target, string Authorization, string Key, string Body)
{
    public WatchAlarmsResponse Event => WatchAlarmsResponse.Parser.ParseJson(Body);
}

/// <summary>A webhook on loopback that answers as the test says.</summary>
internal sealed class Receiver : IAsyncDisposable
{
    private readonly WebApplication app;

    private Receiver(ServerCertificate? tls)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0, port =>
        {
            if (tls is not null)
            {
                port.UseHttps(new HttpsConnectionAdapterOptions { ServerCertificate = tls.Own, ServerCertificateChain = tls.Intermediates });
            }
        }));
        app = builder.Build();
        app.Run(AnswerAsync);
    }

    public Uri Url => new(app.Urls.Single());

    /// <summary>Null takes the post.</summary>
    public Func<HttpContext, Task>? Answer { get; set; }

    public ConcurrentQueue<Post> Tried { get; } = [];

    public ConcurrentQueue<Post> Taken { get; } = [];

    public static async Task<Receiver> StartAsync(ServerCertificate? tls = null)
    {
        var receiver = new Receiver(tls);
        await receiver.app.StartAsync();
        return receiver;
    }

    public static Func<HttpContext, Task> Status(int status, string header = "X-Test", string value = "1") => context =>
    {
        (context.Response.StatusCode, context.Response.Headers[header]) = (status, value);
        return Task.CompletedTask;
    };

    public static async Task HangAsync(HttpContext context) =>
        await Task.Delay(Timeout.Infinite, context.RequestAborted).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    public Task EventOfAsync(string bed, AlarmChange change = AlarmChange.Raised) =>
        ForwardScene.UntilAsync(() => Taken.Any(post => post.Event.Alarm?.Bed == bed && post.Event.Change == change));

    public ValueTask DisposeAsync() => app.DisposeAsync();

    private async Task AnswerAsync(HttpContext context)
    {
        var (request, answer) = (context.Request, Answer);
        using var body = new StreamReader(request.Body);
        var post = new Post($"{request.Path}{request.QueryString}", $"{request.Headers.Authorization}", $"{request.Headers["Idempotency-Key"]}", await body.ReadToEndAsync());
        Tried.Enqueue(post);
        if (answer is null)
        {
            Taken.Enqueue(post);
        }
        else
        {
            await answer(context);
        }
    }
}
