using System.Net;
using StreamDetect.Cli.Tests.Ward;

namespace StreamDetect.Cli.Tests.Security;

internal static class TokenAnswers
{
    /// <summary>Waits until the daemon gives this answer to a caller with the token.</summary>
    public static Task UntilAnswersAsync(this HttpClient daemon, string token, HttpStatusCode expected) => TestWard.UntilAsync(async () =>
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, "v1/caller") { Headers = { Authorization = new("Bearer", token) } };
        using var response = await daemon.SendAsync(request, TestContext.Current.CancellationToken);
        return response.StatusCode == expected;
    });
}
