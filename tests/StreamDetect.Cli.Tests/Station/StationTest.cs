using System.Collections.Concurrent;
using Deque.AxeCore.Playwright;
using Microsoft.Playwright;
using StreamDetect.Cli.Tests.Ward;

namespace StreamDetect.Cli.Tests.Station;

/// <summary>A ward and a real browser. A test fails on any page error, CSP violation or request to another host.</summary>
public abstract class StationTest : BedScene, IAsyncLifetime
{
    private protected const string HostileName = "<img src=x onerror=alert(1)>";

    // Only ends a test that hangs: nothing here measures speed.
    private const float PatienceMilliseconds = 90_000;

    private readonly List<IBrowserContext> stations = [];
    private readonly ConcurrentQueue<string> faults = [];

    static StationTest() => Assertions.SetDefaultExpectTimeout(PatienceMilliseconds);

    // A daemon that is started again must be where the page looks for it.
    private protected StationTest() => Ward.KeepPort("HttpPort");

    /// <summary>Origins besides the daemon's that pages may call.</summary>
    private protected List<string> OtherOrigins { get; } = [];

    public ValueTask InitializeAsync() => ValueTask.CompletedTask;

    public async ValueTask DisposeAsync()
    {
        try
        {
            await Task.WhenAll(stations.Select(station => station.CloseAsync())).WaitAsync(TimeSpan.FromMilliseconds(PatienceMilliseconds));
        }
        finally
        {
            Dispose();
        }

        GC.SuppressFinalize(this);
        Assert.True(faults.IsEmpty, string.Join('\n', faults));
    }

    private protected static ILocatorAssertions Expect(ILocator locator) => Assertions.Expect(locator);

    private protected static IPageAssertions Expect(IPage page) => Assertions.Expect(page);

    private protected static ILocator Button(IPage page, string name) => page.GetByRole(AriaRole.Button, new() { Name = name });

    /// <summary>Runs axe in both themes.</summary>
    private protected static async Task AssertAccessibleAsync(IPage page)
    {
        foreach (var scheme in new[] { ColorScheme.Dark, ColorScheme.Light })
        {
            await page.EmulateMediaAsync(new() { ColorScheme = scheme });
            var found = (await page.RunAxe()).Violations.SelectMany(rule => rule.Nodes, (rule, node) => $"{scheme}: {rule.Id}: {node.Html} {node.Any.FirstOrDefault()?.Message}").ToList();
            Assert.True(found.Count == 0, string.Join('\n', found));
        }
    }

    /// <summary>A browser profile of its own, as on another computer. Its pages are tabs.</summary>
    private protected async Task<IBrowserContext> NewStationAsync(BrowserNewContextOptions? options = null)
    {
        var station = await (await Chromium.SharedAsync()).NewContextAsync(options ?? new() { ViewportSize = new() { Width = 1280, Height = 800 } });
        stations.Add(station);
        station.SetDefaultTimeout(PatienceMilliseconds);
        station.WebError += (_, error) => faults.Enqueue($"Page error: {error.Error}");
        station.Console += (_, message) => Note(message.Text.Contains("Content Security Policy", StringComparison.Ordinal), message.Text);
        station.Request += (_, request) => Note(IsForeign(request.Url), $"Request to another host: {request.Url}");
        station.Dialog += (_, dialog) =>
        {
            faults.Enqueue($"A script opened a dialog: {dialog.Message}");
            _ = dialog.DismissAsync();
        };
        return station;
    }

    /// <summary>Opens a route, such as "#/history", of the daemon that is serving: in a new station, unless one is given.</summary>
    private protected async Task<IPage> OpenAsync(string route = "", IBrowserContext? station = null)
    {
        var page = await (station ?? await NewStationAsync()).NewPageAsync();
        await page.GotoAsync($"{Ward.Http.BaseAddress}{route}");
        return page;
    }

    private bool IsForeign(string address) => address.StartsWith("http", StringComparison.Ordinal)
        && !OtherOrigins.Append(Ward.Http?.BaseAddress?.GetLeftPart(UriPartial.Authority)).Contains(new Uri(address).GetLeftPart(UriPartial.Authority));

    private void Note(bool isFault, string fault)
    {
        if (isFault)
        {
            faults.Enqueue(fault);
        }
    }
}
