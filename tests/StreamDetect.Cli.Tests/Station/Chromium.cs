using Microsoft.Playwright;

[assembly: AssemblyFixture(typeof(StreamDetect.Cli.Tests.Station.Chromium))]

namespace StreamDetect.Cli.Tests.Station;

/// <summary>The one browser that all tests share. The first test that needs it starts it.</summary>
public sealed class Chromium : IAsyncDisposable
{
    private static readonly string[] Names = ["chromium", "chromium-browser", "google-chrome"];

    private static readonly string? Program = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        .SelectMany(_ => Names, Path.Combine).FirstOrDefault(File.Exists);

    private readonly Lazy<Task<(IPlaywright Driver, IBrowser Browser)>> started = new(async () =>
    {
        var driver = await Playwright.CreateAsync();
        return (driver, await driver.Chromium.LaunchAsync(new()
        {
            ExecutablePath = Program,
            Args = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-proxy-server"],
        }));
    });

    public static async Task<IBrowser> SharedAsync()
    {
        Outside.Require(Program is not null, "Chromium is not on PATH");
        return (await (await TestContext.Current.GetFixture<Chromium>())!.started.Value).Browser;
    }

    public async ValueTask DisposeAsync()
    {
        if (started is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
        {
            var (driver, browser) = await started.Value;
            await browser.DisposeAsync();
            driver.Dispose();
        }
    }
}
