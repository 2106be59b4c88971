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
            await continuation(request, responseStream, context);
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

    private sealed class Ending
    {
        public string? Why { get; set; }

        public long At { get; set; }
    }
}
