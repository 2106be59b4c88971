using StreamDetect.Cli.Tests.Security;
using StreamDetect.Detection;
using StreamDetect.Lsl;
using StreamDetect.Server.Doctor;
using StreamDetect.Server.Security;
using StreamDetect.Server.Settings;

namespace StreamDetect.Cli.Tests.Doctor;

public sealed class CheckupTests : DoctorScene
{
    private static readonly Patience Patient = new() { Search = TimeSpan.Zero, Answer = TimeSpan.FromMinutes(1), Whole = TimeSpan.FromMinutes(2) };

    private DaemonSettings Settings => new() { HttpPort = 0, GrpcPort = 0, Provider = InferenceProvider.Cpu, DataDirectory = Data };

    [Fact]
    public async Task A_running_daemon_holds_its_ports_rightly_and_its_journal_is_left_as_it_was()
    {
        var authority = new TestAuthority(Ward.Folder);
        var secured = Settings with { Tls = new(authority.PemFile, authority.KeyFile, null) };
        foreach (var settings in new[] { Settings, secured })
        {
            await using var daemon = new HostedDaemon();
            await daemon.StartAsync(Ward, settings);

            var ports = await PortCheck.RunAsync(settings with { HttpPort = daemon.Addresses.Http.Port, GrpcPort = daemon.Addresses.Grpc.Port }, Patient.Answer, Cancel);

            Assert.Equal(2, ports.Count(finding => finding.Message.Contains("held by a running StreamDetect", StringComparison.Ordinal)));
            AssertHas(new JournalCheck(Settings.FindJournal()).Run(), Severity.Ok, "is sound");
        }

        var before = Directory.GetFiles(Data).Select(path => (path, File.GetLastWriteTimeUtc(path))).ToList();
        AssertHas(new JournalCheck(Settings.FindJournal()).Run(), Severity.Ok, "is sound");
        Assert.Equal(before, Directory.GetFiles(Data).Select(path => (path, File.GetLastWriteTimeUtc(path))));

        File.Delete(Path.Combine(Data, "journal.db"));
        AssertHas(new JournalCheck(Settings.FindJournal()).Run(), Severity.Warning, "has been removed");
    }

    [Fact]
    public async Task Failed_checks_do_not_stop_the_others()
    {
        var settings = Settings with { Models = [Ward.Folder.Write("broken.onnx", "no model")], DataDirectory = Ward.Folder.Write("file", ""), Tls = new("absent.pem", null, null) };

        var findings = await Checkup.RunAsync(settings, () => LslConfig.Load(Ward.Folder.PathOf("absent.cfg")), Patient, Cancel);

        Assert.All(["absent.cfg", "broken.onnx", "absent.pem"], (string mention) => AssertHas(findings, Severity.Fault, mention));
        AssertHas(findings, Severity.Warning, "is a file");
        AssertHas(findings, Severity.Ok, "HttpPort");
    }

    [Fact]
    public async Task A_stream_that_is_silent_or_gone_is_a_fault()
    {
        var info = new StreamInfo("mute", "EEG", 4, 256) { Channels = [.. "Fp1 F3 C3 P3".Split(' ').Select(label => new ChannelInfo(label, "uV", "EEG"))] };
        var check = new SignalCheck(Settings, [ModelFile.ReadCard(ShippedModels.Paths[0])], Patient with { Samples = TimeSpan.FromSeconds(0.1) });
        StreamInfo found;
        using (new StreamOutlet(info, Ward.Lsl))
        {
            found = await new StreamResolver(Ward.Lsl).FindAsync(cancellation: Cancel);
            AssertHas(await check.RunAsync(found, null, Cancel), Severity.Fault, "sends no samples");
        }

        AssertHas(await check.RunAsync(found, null, Cancel), Severity.Fault, "cannot be read");
    }

    [Theory]
    [InlineData("ICU 1", "icu-01", true)]
    [InlineData("amplifier 2", "amplfier 2", true)]
    [InlineData("Neuro 3", "Nuero 3", true)]
    [InlineData("bed 1", "bed 2", false)]
    [InlineData("bed 1", "bed 10", false)]
    [InlineData("bed 4a", "bed 4b", false)]
    [InlineData("room 1-11", "room 11-1", false)]
    public void A_slip_in_a_name_is_offered_and_another_bed_is_not(string bed, string stream, bool isNear)
    {
        var findings = new BedMatches(Settings with { Beds = [new(bed)] }, [new StreamInfo(stream, "EEG", 1, 256)]).Judge(new HashSet<string>());

        Assert.Equal(isNear, findings.Single(finding => finding.Severity == Severity.Fault).Cure!.Contains($"'{stream}'", StringComparison.Ordinal));
    }

    [Fact]
    public void A_bed_needs_its_own_EEG_stream_unless_it_rests()
    {
        var matches = new BedMatches(
            Settings with { Beds = [new("vacant"), new("exg"), new("a"), new("b", SourceId: "amp")] }, [new StreamInfo("exg", "ExG", 1, 256), new StreamInfo("a", "EEG", 1, 256) { SourceId = "amp" }]);

        var findings = matches.Judge(new HashSet<string> { "vacant" }).ToList();

        AssertHas(findings, Severity.Warning, "bed 'vacant'");
        AssertHas(findings, Severity.Fault, "has the type 'ExG'");
        AssertHas(findings, Severity.Fault, "also matches bed 'b'");
        AssertHas(new BedMatches(Settings, []).Judge(new HashSet<string>()), Severity.Fault, "No LSL stream answers");
    }

    [Theory]
    [InlineData(-2, Severity.Fault, "not valid before")]
    [InlineData(0, Severity.Warning, "valid only until")]
    [InlineData(2, Severity.Fault, "expired on")]
    public void A_certificate_is_judged_by_its_dates(int daysFromNow, Severity severity, string mention)
    {
        var authority = new TestAuthority(Ward.Folder);

        AssertHas(SecurityCheck.Run(Settings with { Tls = new(authority.PfxFile, null, TestAuthority.PfxPassword) }, DateTimeOffset.UtcNow.AddDays(daysFromNow)), severity, mention);
    }

    [Theory]
    [InlineData(0, Severity.Ok, "Valid tokens: 1")]
    [InlineData(90, Severity.Warning, "'nurse' expires")]
    [InlineData(101, Severity.Fault, "no valid token")]
    public void Tokens_are_judged_by_their_dates(int daysFromNow, Severity severity, string mention)
    {
        new TokenFile(Data, TimeProvider.System).Create("nurse", Role.Clinician, TimeSpan.FromDays(100));

        AssertHas(SecurityCheck.Run(Settings with { Authentication = new(Required: true) }, DateTimeOffset.UtcNow.AddDays(daysFromNow)), severity, mention);
    }

    [Fact]
    public void A_disk_is_judged_by_its_kind_and_by_what_is_still_to_come()
    {
        AssertHas(StorageCheck.JudgeDisk(Settings, DriveType.Network, "nfs", 1e6, 0), Severity.Warning, "network file system (nfs)");
        AssertHas(StorageCheck.JudgeDisk(Settings, DriveType.Fixed, "ext4", 600, 0), Severity.Warning, "grow by 3000 MB");
        AssertHas(StorageCheck.JudgeDisk(Settings, DriveType.Fixed, "ext4", 600, 2500), Severity.Ok, "grow by 500 MB");
    }

    private static void AssertHas(IEnumerable<Finding> findings, Severity severity, string mention) =>
        Assert.Contains(findings, finding => finding.Severity == severity && finding.Message.Contains(mention, StringComparison.Ordinal));
}
