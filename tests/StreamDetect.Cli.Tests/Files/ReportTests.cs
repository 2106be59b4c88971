using StreamDetect.Cli.Reports;
using StreamDetect.Detection;
using StreamDetect.Recordings;

namespace StreamDetect.Cli.Tests.Files;

public sealed class ReportTests : FileScene
{
    private string Output => Folder.PathOf("out.tsv");

    [Fact]
    public async Task A_report_replaces_no_input_and_no_other_result()
    {
        var input = WriteRecording("a.edf", 12);
        var model = Folder.PathOf("model");
        File.Move(WriteModel(ModelTask.Seizure), model);
        File.CreateSymbolicLink(Folder.PathOf("link.html"), input);

        (await DetectAsync(Folder.PathOf("link.html"))).AssertFailsInOneLine("will not be overwritten");
        (await DetectAsync(model)).AssertFailsInOneLine("will not be overwritten");
        (await DetectAsync(Output)).AssertFailsInOneLine("two results");
        Assert.False(File.Exists(Output));

        Task<Outcome> DetectAsync(string report) => RunAsync("detect", input, "--output", Output, "--model", model, "--report", report);
    }

    [Fact]
    public async Task A_report_that_cannot_be_written_costs_no_events_file_and_no_other_report()
    {
        WriteRecording("in/sub-1/a_eeg.edf", 40, Seizure(15));
        WriteRecording("in/sub-2/b_eeg.edf", 12);
        Directory.CreateDirectory(Folder.PathOf("reports/sub-1/a_report.html"));
        string[] call = ["detect", Folder.PathOf("in"), "--output", Folder.PathOf("out"), "--report", Folder.PathOf("reports"), "--model", WriteModel(ModelTask.Seizure)];
        await RunAsync(call);
        var again = await RunAsync(call);

        Assert.Equal((1, "1 seizure in 2 recordings.\n"), (again.ExitCode, again.Output));
        Assert.Contains("a_eeg.edf: its events are written, but not its report: cannot write", again.Error, StringComparison.Ordinal);
        Assert.Single(EventsFile.Read(Folder.PathOf("out/sub-1/a_events.tsv")).Seizures);
        Assert.Equal([Folder.PathOf("reports/sub-2/b_report.html")], Directory.GetFiles(Folder.PathOf("reports"), "*", SearchOption.AllDirectories));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(20)]
    [InlineData(150)]
    [InlineData(600)]
    public void Excerpts_fit_the_room_hold_their_onsets_and_go_to_the_highest_scores(int count)
    {
        const double Room = 6000;
        var random = new Random(count);
        var end = TimeSpan.FromSeconds(-85);
        List<SeizureEpisode> seizures = [];
        while (seizures.Count < count)
        {
            var start = end + TimeSpan.FromSeconds(90);
            end = start + TimeSpan.FromSeconds(5 + random.Next(100));
            seizures.Add(new(start, end, start, random.NextSingle(), []));
        }

        var excerpts = seizures.Zip(ExcerptPlan.Fit(seizures, end, Room)).ToList();
        var shown = excerpts.Where(pair => pair.Second is not null).Select(pair => (Seizure: pair.First, Cut: pair.Second!.Value)).ToList();

        Assert.Equal(seizures.OrderByDescending(seizure => seizure.Score).Take(200).ToHashSet(), shown.Select(pair => pair.Seizure).ToHashSet());
        Assert.All(shown, pair => Assert.InRange(pair.Seizure.Start, pair.Cut.From + TimeSpan.FromSeconds(5), pair.Cut.Until - TimeSpan.FromSeconds(5)));
        Assert.InRange(shown.Sum(pair => pair.Cut.Length.TotalSeconds), count > 20 ? Room - count : 0, Room);
        Assert.Equal(count <= 20, shown.TrueForAll(pair => pair.Cut == ExcerptPlan.Around(pair.Seizure, end)));
    }
}
