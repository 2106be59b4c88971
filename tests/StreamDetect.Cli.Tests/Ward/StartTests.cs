using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace StreamDetect.Cli.Tests.Ward;

public sealed class StartTests : WardTest
{
    [Fact]
    public async Task Every_bad_setting_is_named_in_one_line()
    {
        var file = Ward.Folder.Write("ward.json", """
            { "StreamDetec": { "a": 1 },
              "StreamDetect": { "HtpPort": 1, "Address": "0.0.0.0", "Models": "a.onnx", "Beds": [{ "Name": "a", "Steam": "x" }, { "Name": "a" }, { "Host": "h" }] },
              "Logging": { "LogLevel": { "Default": "Loud" } } }
            """);
        Ward.Setting["GrpcPort"] = "70000";

        (await ServeAsync("--config", file)).AssertFailsInOneLine(
            "StreamDetec is", "StreamDetect:HtpPort", "loopback only", "a.onnx, which does not exist", "Beds:0:Steam", "Beds:1:Name repeats", "Beds:2:Name is missing", "'70000'", "'Loud'");
    }

    [Theory]
    [InlineData(null, "does not exist")]
    [InlineData("", "not valid JSON")]
    [InlineData("{\n\"StreamDetect\": { oops } }", "line 2")]
    [InlineData("[]", "not valid")]
    public async Task A_missing_or_broken_settings_file_is_one_line(string? latin1Text, string mention)
    {
        var path = Ward.Folder.PathOf("ward.json");
        if (latin1Text is not null)
        {
            await File.WriteAllTextAsync(path, latin1Text, Encoding.Latin1, Cancel);
        }

        (await ServeAsync("--config", path)).AssertFailsInOneLine(path, mention);
    }

    [Fact]
    public async Task The_example_settings_work_as_Windows_saves_them()
    {
        var (example, path) = (Path.Combine(Outside.RepositoryRoot, "docs/examples/ward.json"), Ward.Folder.PathOf("ward.json"));
        await File.WriteAllTextAsync(path, (await File.ReadAllTextAsync(example, Cancel)).ReplaceLineEndings("\r\n"), Encoding.Unicode, Cancel);

        await Ward.ServeAsync("--config", path);

        var beds = await new V1.BedService.BedServiceClient(Ward.Channel).ListBedsAsync(new(), cancellationToken: Cancel);
        Assert.Equal(["ICU 1", "Réa 2", "bed-3"], beds.Beds.Select(bed => bed.Name));
    }

    [Theory]
    [InlineData("HttpPort")]
    [InlineData("GrpcPort")]
    public async Task A_port_in_use_is_one_line(string setting)
    {
        using var squatter = new TcpListener(IPAddress.Loopback, 0);
        squatter.Start();
        Ward.Setting[setting] = ((IPEndPoint)squatter.LocalEndpoint).Port.ToString(CultureInfo.InvariantCulture);

        (await ServeAsync()).AssertFailsInOneLine(Ward.Setting[setting], "in use", setting);
    }

    [Fact]
    public async Task An_unknown_sensitivity_is_one_line()
    {
        Ward.Setting["Sensitivity"] = "keen";

        (await ServeAsync()).AssertFailsInOneLine("sensitivity 'keen'", "low, standard, high");
    }

    [Fact]
    public async Task A_broken_model_is_one_line()
    {
        Ward.Setting["Models__0"] = Ward.Folder.Write("broken.onnx", "not a model");

        (await ServeAsync()).AssertFailsInOneLine("broken.onnx");
    }

    private Task<Outcome> ServeAsync(params string[] arguments) => Ward.Start(["serve", "--data", Ward.Folder.PathOf("data"), .. arguments]).WaitForExitAsync();
}
