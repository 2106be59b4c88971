namespace StreamDetect.Cli.Tests.Station;

public sealed class WardPageTests : StationTest
{
    [Fact]
    public async Task The_page_opens()
    {
        await Ward.ServeAsync();
        var page = await OpenAsync();
        await Expect(page.Locator("h1")).ToHaveTextAsync("Ward");
        await AssertAccessibleAsync(page);
    }
}
