using System.Net;
using System.Net.Sockets;
using System.Text.Json;

namespace StreamDetect.Cli.Tests.Doctor;

public sealed class DoctorCommandTests : DoctorScene
{
    [Fact]
    public async Task A_healthy_ward_passes_and_nothing_is_created()
    {
        Send("ICU 1");

        var outcome = await Ward.Start("doctor", "--data", Data, "--json").WaitForExitAsync();

        Assert.True(outcome is { ExitCode: 0, Error: "" }, outcome.ToString());
        using var report = JsonDocument.Parse(outcome.Output);
        var passed = report.RootElement.GetProperty("findings").EnumerateArray().Where(finding => finding.GetProperty("severity").GetString() == "ok");
        Assert.Equal(
            ["settings", "network", "streams", "signal", "models", "gpu", "ports", "security", "storage"], passed.Select(finding => finding.GetProperty("area").GetString()).Distinct());
        Assert.False(Path.Exists(Data));
    }

    [Fact]
    public async Task Many_faults_are_all_named_with_their_cures()
    {
        using var squatter = new TcpListener(IPAddress.Loopback, 0);
        squatter.Start();
        _ = Task.Run(async () => { while (true) { (await squatter.AcceptTcpClientAsync(Cancel)).Dispose(); } }, Cancel);
        Ward.Setting["HttpPort"] = $"{((IPEndPoint)squatter.LocalEndpoint).Port}";
        Ward.Folder.Write("data/journal.db", "no journal");
        var file = Ward.Folder.Write("ward.json", """
            { "StreamDetect": { "Sensitivity": "keen", "Provder": "cpu", "Authentication": { "Required": "yes" }, "Clips": { "KeepMegabytes": 100000000 },
              "Beds": ["ICU 1", "volts", "twin", "fast", "gappy", "bare", "bed-4", { "Name": "cured", "Unit": "V" }] } }
            """);
        Send("icu_01");
        Send("volts", gain: 1e-6f);
        Send("cured", gain: 1e-6f);
        Send("twin");
        Send("twin");
        Send("fast", rateFactor: 1.25);
        Send("gappy", gapSeconds: 1, flat: "C3");
        Send("bare", hasLabels: false);
        Send("bed-5\nok \u009b2J");

        var outcome = await Ward.Start("doctor", "--config", file, "--data", Data).WaitForExitAsync();

        Assert.Equal((1, ""), (outcome.ExitCode, outcome.Error));
        Assert.All(
            [
                "fault +settings +StreamDetect:Provder is not a setting", "fault .*bed 'ICU 1'.*\n.*set StreamDetect:Beds:0:Stream to 'icu_01'",
                "fault .*'volts'.*probably in volts.*\n.*StreamDetect:Beds:1:Unit", "ok +signal +'cured'", "fault .*'twin' matches 2 streams.*\n.*Beds:2:SourceId",
                "fault .*'fast'.*about 320 Hz", "warning .*'gappy'.*C3", "warning .*'gappy'.*missing", "fault .*'bare'.*\n.*StreamDetect:Beds:5:Channels",
                @"fault .*No stream matches bed 'bed-4'\.\n", "warning .*No bed takes .*'bed-5", "fault .*sensitivity 'keen'.*\n.*low, standard, high",
                "fault +ports .*in use.*\n.*StreamDetect:HttpPort", "fault .*no valid token.*\n.*streamdetect token create", "warning .*journal.db is damaged",
                "warning .*MB are free.*\n.*Clips:KeepMegabytes",
            ],
            (string pattern) => Assert.Matches(pattern, outcome.Output));
        Assert.DoesNotMatch("\u009b|\nok 2J|\nok \\\\", outcome.Output);
        Assert.Equal(["journal.db"], Directory.GetFileSystemEntries(Data).Select(Path.GetFileName));
    }
}
