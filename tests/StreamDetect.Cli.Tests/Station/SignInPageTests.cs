using System.Net;
using Microsoft.Playwright;
using StreamDetect.Cli.Tests.Security;
using StreamDetect.Cli.Tests.Ward;
using StreamDetect.Server.Security;

namespace StreamDetect.Cli.Tests.Station;

public sealed class SignInPageTests : StationTest
{
    private const string ProviderButton = "Sign in with the hospital's account";

    [Fact]
    public async Task A_viewer_only_looks_a_revoked_token_alarms_and_the_provider_signs_a_nurse_in_and_out()
    {
        await using var provider = new MockProvider();
        await provider.StartAsync();
        OtherOrigins.Add(provider.Issuer);
        Ward.Setting["Beds__0__Name"] = "bed";
        provider.Configure(Ward);
        Ward.Setting["Authentication__Oidc__ClientId"] = MockProvider.ClientId;
        var token = new TokenFile(Ward.Folder.PathOf("data"), TimeProvider.System).Create("wall", Role.Viewer, null).Secret;
        await Ward.ServeAsync();
        using var served = await Ward.Http.GetAsync("", Cancel);
        Assert.EndsWith($"; connect-src 'self' {provider.Issuer}", Assert.Single(served.Headers.GetValues("Content-Security-Policy")), StringComparison.Ordinal);

        // The daemon and the page each give a provider only seconds, which its first answers can take on a loaded machine.
        await Ward.Http.UntilAnswersAsync(provider.Issue(), HttpStatusCode.OK);
        var station = await NewStationAsync();
        await station.AddInitScriptAsync($$"""
            const { fetch } = window;
            window.fetch = (address, options) => fetch(address, `${address}`.startsWith("{{provider.Issuer}}/") ? { ...options, signal: null } : options);
            """);
        var ear = await Ear.OnAsync(station);
        var page = await OpenAsync("#/bed/bed", station);
        await PasteAsync(page, "sdt_wrong");
        await Expect(page.Locator(".failure:visible")).ToContainTextAsync("token");
        await AssertAccessibleAsync(page);
        await PasteAsync(page, $" {token} ");
        await Expect(page.Locator(".alarms")).ToContainTextAsync("Stream lost");
        await Expect(page.Locator("h1")).ToHaveTextAsync("bed");
        await Expect(page.GetByRole(AriaRole.Button, new() { NameRegex = new("Acknowledge|Pause sound|Admit|Discharge") })).ToHaveCountAsync(0);

        ear.Bursts.Clear();
        Assert.Equal(0, (await Ward.Start("token", "revoke", "wall", "--data", Ward.Folder.PathOf("data")).WaitForExitAsync()).ExitCode);
        await Expect(page.Locator(".link-banner")).ToContainTextAsync("revoked");
        await ear.HearAsync(Ear.High);

        await Button(page, "Sign in again").ClickAsync();
        await Button(page, ProviderButton).ClickAsync();
        await Expect(Button(page, "Settings: nurse")).ToBeVisibleAsync();
        await Expect(page).ToHaveURLAsync($"{Ward.Http.BaseAddress}#/bed/bed");
        var other = await OpenAsync(station: station);
        await TestWard.UntilAsync(() => Task.FromResult(provider.Calls.Count > 2));
        Assert.Equal(["authorization_code", "refresh_token"], provider.Calls.Distinct());
        provider.StatedLifeSeconds = 3600;
        await Task.WhenAll(new[] { page, other }.Select(tab => tab.WaitForFunctionAsync("() => localStorage['streamdetect.1.renew-at'] > Date.now() + 60_000")));
        await Button(other, "Acknowledge Stream lost").ClickAsync();
        await Expect(page.Locator(".alarms")).ToContainTextAsync("Acknowledged by nurse");

        await Button(page, "Settings").ClickAsync();
        await Button(page, "Sign out").ClickAsync();
        await page.GetByRole(AriaRole.Dialog, new() { Name = "Sign out?" }).GetByRole(AriaRole.Button, new() { Name = "Sign out" }).ClickAsync();
        await Expect(other.Locator("h1")).ToHaveTextAsync("Sign in");
        await Expect(other.Locator(".alarm-row")).ToHaveCountAsync(0);
        await TestWard.UntilAsync(() => Task.FromResult(provider.Calls.Contains("sign-out")));
        await TestWard.UntilAsync(() => other.EvaluateAsync<bool>("localStorage.length === 0"));

        // The provider sends the tab back. Closing it on the way can hang the browser's driver.
        await Expect(page).ToHaveURLAsync($"{Ward.Http.BaseAddress}");
        await Expect(page.Locator("h1")).ToHaveTextAsync("Sign in");
        await page.CloseAsync();

        // The news of another tab's sign-out comes only after this one has renewed.
        provider.StatedLifeSeconds = 2;
        provider.Calls.Clear();
        await Button(other, ProviderButton).ClickAsync();
        await TestWard.UntilAsync(() => Task.FromResult(provider.Calls.Count > 2));
        await Expect(other.Locator("h1")).ToHaveTextAsync("Ward");
        await other.EvaluateAsync("dispatchEvent(new StorageEvent('storage', { key: 'streamdetect.1.token', newValue: null }))");
        await Expect(other.Locator("h1")).ToHaveTextAsync("Sign in");
        await TestWard.UntilAsync(() => other.EvaluateAsync<bool>("localStorage.length === 0"));
    }

    private static async Task PasteAsync(IPage page, string token)
    {
        await page.GetByLabel("paste a token").FillAsync(token);
        await Button(page, "Use token").ClickAsync();
    }
}
