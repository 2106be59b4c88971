using System.Net.Http.Headers;
using System.Security.Cryptography.X509Certificates;
using StreamDetect.Server.Settings;

namespace StreamDetect.Server.Forwarding;

/// <param name="why">In our own words only: the framework's name the host, and a target's may echo a secret.</param>
internal sealed class PostFailedException(string why, TimeSpan? retryAfter = null) : Exception(why)
{
    public TimeSpan? RetryAfter => retryAfter;
}

/// <summary>Posts JSON to one target.</summary>
internal sealed class Endpoint : IDisposable
{
    private readonly HttpClient client;
    private readonly TimeProvider clock;

    public Endpoint(TargetSettings target, TimeSpan patience, TimeProvider clock)
    {
        // The lifetime lets a name move to another address.
        var handler = new SocketsHttpHandler { UseProxy = false, UseCookies = false, AllowAutoRedirect = false, ConnectTimeout = patience, PooledConnectionLifetime = TimeSpan.FromMinutes(2) };
        if (target.Authorities is { } authorities)
        {
            handler.SslOptions.CertificateChainPolicy = new() { TrustMode = X509ChainTrustMode.CustomRootTrust, RevocationMode = X509RevocationMode.NoCheck };
            handler.SslOptions.CertificateChainPolicy.CustomTrustStore.AddRange(authorities);
        }

        this.clock = clock;
        client = new(handler) { Timeout = patience, DefaultRequestHeaders = { Authorization = target.Authorization, UserAgent = { new(new ProductHeaderValue("streamdetect")) } } };
    }

    /// <exception cref="PostFailedException">Anything but a 2xx.</exception>
    public async Task PostAsync(Uri url, string json, string? idempotencyKey, CancellationToken stop)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, url) { Content = new StringContent(json, new MediaTypeHeaderValue("application/json")) };
        if (idempotencyKey is not null)
        {
            request.Headers.Add("Idempotency-Key", idempotencyKey);
        }

        try
        {
            using var response = await client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, stop);
            if (!response.IsSuccessStatusCode)
            {
                var (status, asked) = ((int)response.StatusCode, response.Headers.RetryAfter);
                throw new PostFailedException($"it answers HTTP {status}{Hint(status)}", asked?.Delta ?? asked?.Date - clock.GetUtcNow());
            }
        }
        catch (OperationCanceledException) when (!stop.IsCancellationRequested)
        {
            throw new PostFailedException("it does not answer in time");
        }
        catch (HttpRequestException fault)
        {
            throw new PostFailedException(fault.HttpRequestError switch
            {
                HttpRequestError.NameResolutionError => "its host name is not found",
                HttpRequestError.ConnectionError => "it takes no connection",
                HttpRequestError.SecureConnectionError => "TLS fails (check its certificate's name and dates, and CaFile)",
                _ => "it gives no whole HTTP answer",
            });
        }
    }

    public void Dispose() => client.Dispose();

    private static string Hint(int status) => status switch
    {
        >= 300 and < 400 => " (redirects are not followed: correct Url)",
        401 or 403 => " (check Token)",
        404 or 405 => " (check Url)",
        _ => "",
    };
}
