using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Microsoft.Extensions.Configuration;
using StreamDetect.Detection;
using StreamDetect.Server.Security;
using StreamDetect.Server.Settings;
using StreamDetect.Signal;

namespace StreamDetect.Cli.Tests.Ward;

public sealed class SettingsFileTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    [Theory]
    [InlineData(1252, false)]
    [InlineData(1200, false)]
    [InlineData(1201, false)]
    [InlineData(1200, true)]
    [InlineData(65001, true)]
    public void Any_usual_encoding_gives_the_same_names(int codePage, bool hasMark)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        var path = folder.PathOf("ward.json");
        File.WriteAllBytes(path, [.. hasMark ? encoding.Preamble : [], .. encoding.GetBytes("// ward\r{ \"StreamDetect\": { \"Beds\": [{ \"Name\": \"Réa – Cœur\" }] } }\r\n")]);

        Assert.Equal("Réa – Cœur", Assert.Single(DaemonSettings.Load(path).Beds).Name);
    }

    [Fact]
    public void Values_may_be_written_as_people_write_them()
    {
        var settings = Load($$"""
            "httpport": " 9000.0 ", "PROVIDER": "WebGPU", "_comment": "ours", "GrpcPort": "", "Tls": null, /* two */ "Models": "{{string.Join("; ", ShippedModels.Paths)}}",
            "Clips": { "KeepDays": "0,5", "KeepMegabytes": "1.250.000,5", }, "Journal": { "MaxMegabytes": "12 000" }, "Beds": ["a", {}, { "name": "b" },], "DataDirectory": "~/eeg",
            "Authentication": { "Required": "Yes", "Oidc": { "Authority": "https://localhost", "Audience": "ward", "Roles": { "viewer": "all staff" } } },
            """);

        Assert.Equal((9000, 8711, InferenceProvider.WebGpu), (settings.HttpPort, settings.GrpcPort, settings.Provider));
        Assert.Equal((0.5, 1_250_000.5, 12_000), (settings.Clips.KeepDays, settings.Clips.KeepMegabytes, settings.Journal.Retention.MaxMegabytes));
        Assert.Equal(ShippedModels.Paths, settings.Models);
        Assert.Equal(["a", "b"], settings.Beds.Select(bed => bed.Name));
        Assert.Equal(Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile, Environment.SpecialFolderOption.DoNotVerify), "eeg"), settings.DataDirectory);
        Assert.Equal([Role.Viewer], settings.Authentication.Oidc!.Roles["all staff"]);
        Assert.Equal("c", Assert.Single(Load("\"Beds\": { \"Name\": \"c\" }").Beds).Name);
    }

    [Theory]
    [InlineData("\"Clips\": { \"KeepMegabytes\": \"2,500\" }", "KeepMegabytes is '2,500', which can be read two ways: write 2500 or 2.5")]
    [InlineData("\"Clips\": { \"KeepMegabytes\": 2.000 }", "write 2000 or 2")]
    [InlineData("\"HttpPort\": 9.000", "HttpPort is '9.000'")]
    [InlineData("\"Clips\": { \"KeepDays\": 0,5 }", "line 2: a number takes a decimal point")]
    [InlineData("“Provider”: “cpu”", "line 2: keys and text need straight double quotes")]
    [InlineData("\"DataDirectory\": \"D:\\eeg\"", "line 2: write a backslash twice")]
    [InlineData("\"Authentication\": { \"Required\": True }", "line 2: write true")]
    [InlineData("# ours", "line 2: a comment starts with //")]
    [InlineData("\"Beds\": \"ICU 1, ICU 2\"", "Beds is 'ICU 1, ICU 2', which may be one item or several")]
    public void What_is_ambiguous_is_named_with_its_fix(string text, string mention) =>
        Assert.Contains(mention, Assert.Throws<StreamDetectException>(() => Load(text)).Message, StringComparison.Ordinal);

    [Fact]
    public void The_shipped_file_and_the_manual_list_every_setting()
    {
        var shipped = new ConfigurationBuilder().AddJsonFile(Path.Combine(Outside.RepositoryRoot, "appsettings.json")).Build();
        var manual = File.ReadAllText(Path.Combine(Outside.RepositoryRoot, "docs/daemon.md"));
        var sections = shipped.GetSection(SettingsParser.Root).AsEnumerable().Select(entry => entry.Key).Where(key => shipped.GetSection(key).GetChildren().Any());
        foreach (var section in sections.Append("StreamDetect:Beds:0"))
        {
            // A stranger makes the parser list the keys that it knows there.
            List<string> faults = [];
            SettingsParser.Parse(new ConfigurationBuilder().AddInMemoryCollection([new($"{section}:Stranger", "1")]).Build(), faults);
            var known = Assert.Single(faults, fault => fault.Contains("Stranger", StringComparison.Ordinal)).Split("known: ")[1].TrimEnd(')').Split(", ");

            if (shipped.GetSection(section).GetChildren().Select(child => child.Key).ToList() is { Count: > 0 } listed)
            {
                Assert.Equal(known.Order(), listed.Order());
            }

            Assert.All(known, key => Assert.Matches($"[`:]{Regex.Escape(key)}[`:]", manual));
        }

        var (read, usual) = (SettingsParser.Parse(shipped), new DaemonSettings());
        Assert.Equal((usual.Journal, usual.Clips, usual.Alarms, usual.Authentication, usual.Tls), (read.Journal, read.Clips, read.Alarms, read.Authentication, read.Tls));
    }

    [Fact]
    public void A_token_file_survives_Notepad_and_its_damage_is_placed()
    {
        var file = new TokenFile(folder.Root, TimeProvider.System);
        var token = file.Create("Zoë", Role.Viewer, null).Token;
        var text = File.ReadAllText(file.Location);

        File.WriteAllText(file.Location, text.ReplaceLineEndings("\r\n"), Encoding.Unicode);
        Assert.Equal([token], file.Read());

        File.WriteAllText(file.Location, text.Replace("\"revoked\"", "\"revokd\"", StringComparison.Ordinal));
        Assert.Matches(@"damaged at \$\.tokens\[0\]\.revokd, line \d+", Assert.Throws<StreamDetectException>(file.Read).Message);

        var twice = JsonNode.Parse(text)!;
        twice["tokens"]!.AsArray().Add(twice["tokens"]![0]!.DeepClone());
        File.WriteAllText(file.Location, twice.ToJsonString());
        Assert.Contains($"two tokens have the id '{token.Id}'", Assert.Throws<StreamDetectException>(file.Read).Message, StringComparison.Ordinal);
    }

    public void Dispose() => folder.Dispose();

    private DaemonSettings Load(string keys) => DaemonSettings.Load(folder.Write("ward.json", $"{{ \"StreamDetect\": {{\n{keys}\n}} }}"));
}
