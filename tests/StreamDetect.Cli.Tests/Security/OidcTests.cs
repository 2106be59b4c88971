using System.Net;
using Microsoft.IdentityModel.Tokens;
using StreamDetect.Cli.Tests.Ward;
using StreamDetect.Server.Security;

namespace StreamDetect.Cli.Tests.Security;

public sealed class OidcTests : WardTest
{
    [Fact]
    public async Task Only_sound_tokens_of_the_provider_sign_in_and_its_outage_spares_local_tokens()
    {
        await using var provider = new MockProvider { IsDown = true };
        await provider.StartAsync();
        provider.Configure(Ward);
        await Ward.ServeAsync();
        await ExpectAsync(provider.Issue(), HttpStatusCode.Unauthorized, "cannot reach its provider");
        await ExpectAsync(new TokenFile(Ward.Folder.PathOf("data"), TimeProvider.System).Create("station", Role.Viewer, null).Secret, HttpStatusCode.OK, "station", "v1/caller");

        provider.IsDown = false;
        await TestWard.UntilAsync(async () => (await GetAsync("v1/beds", provider.Issue())).IsSuccessStatusCode);
        await ExpectAsync(provider.Issue(), HttpStatusCode.OK, """{"name":"nurse","role":"clinician","signInRequired":true}""", "v1/caller");
        await ExpectAsync(provider.Issue(token => token.Claims.Remove("upn")), HttpStatusCode.OK, "u-17", "v1/caller");
        await ExpectAsync(provider.Issue(token => token.Issuer += "/other"), HttpStatusCode.Unauthorized, "another issuer");
        await ExpectAsync(provider.Issue(token => token.Audience = "pharmacy"), HttpStatusCode.Unauthorized, "another audience");
        await ExpectAsync(provider.Issue(token => token.SigningCredentials = new(MockProvider.NewKey(), SecurityAlgorithms.RsaSha256)), HttpStatusCode.Unauthorized, "signature");
        await ExpectAsync(provider.Issue(token => token.SigningCredentials = null), HttpStatusCode.Unauthorized, "signature");
        await ExpectAsync(provider.Issue(token => token.Expires = DateTime.UtcNow.AddMinutes(-1)), HttpStatusCode.Unauthorized, "expired");
        await ExpectAsync(provider.Issue(token => token.Claims["upn"] = "streamdetect"), HttpStatusCode.Unauthorized, "is kept for");
        await ExpectAsync(provider.Issue(token => token.Claims["realm"] = MockProvider.Groups("admin")), HttpStatusCode.Forbidden, "no role");

        // The daemon allows 30 s for clocks that differ. On a loaded machine a token may be over before its stream opens.
        for (var (life, wasOpen) = (2, false); !wasOpen; life *= 2)
        {
            using var watch = await GetAsync("v1/alarms:watch", provider.Issue(token => token.Expires = DateTime.UtcNow.AddSeconds(life - 30)));
            wasOpen = watch.IsSuccessStatusCode;
            Assert.Contains("The token has expired.", await watch.Content.ReadAsStringAsync(Cancel).WaitAsync(TimeSpan.FromMinutes(3), Cancel), StringComparison.Ordinal);
        }
    }

    private async Task ExpectAsync(string token, HttpStatusCode status, string mention, string path = "v1/beds")
    {
        using var response = await GetAsync(path, token);
        Assert.Contains(mention, await response.Content.ReadAsStringAsync(Cancel), StringComparison.Ordinal);
        Assert.Equal(status, response.StatusCode);
    }

    private async Task<HttpResponseMessage> GetAsync(string path, string token)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, path) { Headers = { Authorization = new("Bearer", token) } };
        return await Ward.Http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, Cancel);
    }
}
