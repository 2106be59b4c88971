using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using StreamDetect.CommandLine;
using StreamDetect.Signal;

namespace StreamDetect.Training.Patients.Daemon;

/// <summary>The daemon's JSON routes. Its gRPC port serves them too, over HTTP/2, so --server is one address for both programs.</summary>
internal sealed class DaemonJson(Uri server) : IDisposable
{
    private readonly HttpClient http = new(DaemonHandler.For(server))
    {
        BaseAddress = server,
        DefaultRequestVersion = HttpVersion.Version20,
        DefaultVersionPolicy = HttpVersionPolicy.RequestVersionExact,
    };

    public static bool IsNotFound(StreamDetectException fault) => fault.InnerException is HttpRequestException { StatusCode: HttpStatusCode.NotFound };

    public Task<T> GetAsync<T>(string route, string doing, CancellationToken stop) =>
        CallAsync(route, doing, async body => await body.ReadFromJsonAsync<T>(stop) ?? throw new JsonException(), stop);

    public Task SaveAsync(string route, string path, string doing, CancellationToken stop) => CallAsync(
        route,
        doing,
        async body =>
        {
            await using var file = File.Create(path);
            await body.CopyToAsync(file, stop);
            return path;
        },
        stop);

    public void Dispose() => http.Dispose();

    private static async Task<string> WhyRefusedAsync(HttpResponseMessage response, CancellationToken stop)
    {
        var text = await response.Content.ReadAsStringAsync(stop);
        var type = response.Content.Headers.ContentType?.MediaType;
        var why = type == "application/json" ? JsonSerializer.Deserialize<Refusal>(text, JsonSerializerOptions.Web)?.Message : type == "text/plain" ? text.Trim() : null;
        why = string.IsNullOrEmpty(why) ? $"It answers {(int)response.StatusCode}." : why;
        return response.StatusCode == HttpStatusCode.Unauthorized ? $"{why} {DaemonAddress.TokenAdvice}" : why;
    }

    private async Task<T> CallAsync<T>(string route, string doing, Func<HttpContent, Task<T>> read, CancellationToken stop)
    {
        try
        {
            using var response = await http.GetAsync(route, stop);
            return response.IsSuccessStatusCode
                ? await read(response.Content)
                : throw new HttpRequestException(await WhyRefusedAsync(response, stop), null, response.StatusCode);
        }
        catch (Exception fault) when (fault is HttpRequestException or JsonException || (fault is OperationCanceledException && !stop.IsCancellationRequested))
        {
            var why = fault switch
            {
                HttpRequestException { StatusCode: not null } => fault.Message,
                HttpRequestException => DaemonAddress.WhyUnreached(fault),
                JsonException => "Its answer is not a StreamDetect daemon's.",
                _ => "It does not answer.",
            };
            throw new StreamDetectException($"Cannot {doing} at {server}: {why}", fault);
        }
    }

    private sealed record Refusal(string? Message);
}
