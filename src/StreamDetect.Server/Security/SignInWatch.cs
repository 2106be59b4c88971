using Grpc.Core;
using Grpc.Core.Interceptors;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using StreamDetect.Server.Api;

namespace StreamDetect.Server.Security;

/// <summary>Ends a call that outlives its token. As an interceptor, it tells a streaming client why.</summary>
internal sealed class SignInWatch : Interceptor
{
    private static readonly TimeSpan LookEvery = TimeSpan.FromMilliseconds(500);

    // A call that does not end when asked, such as one whose client has stalled, is then cut off.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(5);

    public static async Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        if (context.User.Identity is not SignIn signIn)
        {
            await next(context);
            return;
        }

        var (clock, aborted) = (context.RequestServices.GetRequiredService<TimeProvider>(), context.RequestAborted);
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(aborted);
        var ending = new Ending();
        context.Features.Set(ending);
        context.RequestAborted = ended.Token;
        await using (clock.CreateTimer(_ => Look(), null, LookEvery, LookEvery))
        {
            await next(context);
        }

        context.RequestAborted = aborted;

        void Look()
        {
            if (ending.Why is null && signIn.WhyEnded is { } why)
            {
                (ending.At, ending.Why) = (clock.GetTimestamp(), why);
                _ = ended.CancelAsync();
            }
            else if (ending.Why is not null && clock.GetElapsedTime(ending.At) > Grace)
            {
                context.Abort();
            }
        }
    }

    public override async Task ServerStreamingServerHandler<TRequest, TResponse>(
        TRequest request, IServerStreamWriter<TResponse> responseStream, ServerCallContext context, ServerStreamingServerMethod<TRequest, TResponse> continuation)
    {
        var ending = context.GetHttpContext().Features.Get<Ending>();
        try
        {
            await continuation(request, ending is null ? responseStream : new Writer<TResponse>(responseStream, ending), context);
        }
        catch (Exception) when (ending?.Why is not null)
        {
            // However the cancellation surfaced, its reason follows.
        }

        if (ending?.Why is { } why)
        {
            throw Refusal.Of(StatusCode.Unauthenticated, why);
        }
    }

    /// <summary>gRPC resets a stream whose write is cancelled, which would lose the reason. Other cancellations pass through.</summary>
    private sealed class Writer<T>(IServerStreamWriter<T> inner, Ending ending) : IServerStreamWriter<T>
    {
        public WriteOptions? WriteOptions { get => inner.WriteOptions; set => inner.WriteOptions = value; }

        public Task WriteAsync(T message) => inner.WriteAsync(message);

        public async Task WriteAsync(T message, CancellationToken cancellationToken)
        {
            cancellationToken.ThrowIfCancellationRequested();
            using var reset = new CancellationTokenSource();
            await using var passing = cancellationToken.Register(() =>
            {
                if (ending.Why is null)
                {
                    reset.Cancel();
                }
            });
            await inner.WriteAsync(message, reset.Token);
        }
    }

    private sealed class Ending
    {
        public string? Why { get; set; }

        public long At { get; set; }
    }
}
