using System.Text.Json;
using StreamDetect.Cli.Files;
using StreamDetect.Cli.Tests.Clips;
using StreamDetect.Detection;
using StreamDetect.Recordings;
using StreamDetect.Signal;

namespace StreamDetect.Cli.Tests.Files;

public sealed class CorpusTests : FileScene
{
    private const string Summary = "File Name: chb01_01.edf\nNumber of Seizures in File: 1\nSeizure Start Time: 15 seconds\nSeizure End Time: 35 seconds\n";

    [Fact]
    public async Task Published_corpora_are_detected_and_scored_past_their_bad_files()
    {
        const string Tusz = "tusz/edf/dev/aaaaatvr/s001_2015/01_tcp_ar/aaaaatvr_s001_t00";
        foreach (var name in (string[])["chb/chb01/chb01_01", "chb/chb21/chb21_01", "siena/PN00/PN00-1", $"{Tusz}0", $"{Tusz}1"])
        {
            WriteRecording($"in/{name}.edf", 45, Seizure(15));
        }

        WriteRecording("in/tuev/edf/eval/032/spsw_032_a_.edf", 15);
        Folder.Write("in/tuev/edf/eval/032/spsw_032_a_.rec", "1,5.0,6.0,1\n2,5.0,6.0,1\n");
        Folder.Write("in/chb/chb01/chb01_02.edf", "broken");
        Folder.Write("in/chb/chb01/chb01-summary.txt", Summary + "File Name: chb01_02.edf\nNumber of Seizures in File: 0");
        Folder.Write("in/chb/chb21/chb21-summary.txt", Summary.Replace("chb01", "chb21"));
        Folder.Write("in/siena/PN00/Seizures-list-PN00.txt", "File name: PN00-1.edf\nRegistration start time: 03.04.05\nSeizure start time: 03.04.20\nSeizure end time: 03.04.40");
        Folder.Write($"in/{Tusz}0.csv_bi", "# duration = 45.00 secs\nchannel,start_time,stop_time,label,confidence\nTERM,15,35,seiz,1");
        Folder.Write($"in/{Tusz}1.csv_bi", "channel,start_time,stop_time,label,confidence\nTERM,15,soon,seiz,1");

        var detected = await RunAsync("detect", Folder.PathOf("in"), "--output", Folder.PathOf("in/out"), "--annotations", Folder.PathOf("in"), "--model", WriteModel(ModelTask.Seizure));
        var scored = await RunAsync("score", Folder.PathOf("in"), Folder.PathOf("in/out"), "--json");

        Assert.Equal((1, 1), (detected.ExitCode, scored.ExitCode));
        Assert.Matches(@"^error: \S+chb01_02.edf: .*\nerror: \S+t001.csv_bi, line 2: .*\nwarning: .* has no spikes.*\n$", scored.Error);
        var json = JsonElement.Parse(scored.Output);
        Assert.Equal(
            (4, 4, 1, 4),
            (json.GetProperty("event").Int("references"), json.GetProperty("event").Int("truePositives"), json.GetProperty("spike").Int("references"), json.GetProperty("subjects").Int("count")));
        Assert.True(File.Exists(Folder.PathOf("in/chb/chb21/chb21_01_annotations.edf")));
        Assert.Equal(7, RecordingFiles.FindRecordings(Folder.PathOf("in")).Count);
    }

    [Fact]
    public void A_list_is_scored_against_the_recording_that_the_hypothesis_is_named_after()
    {
        var list = Folder.Write("chb01-summary.txt", Summary + "File Name: chb01_02.edf\nNumber of Seizures in File: 0");
        Array.ForEach(["out/chb01_01_events.tsv", "out/chb01_02_events.tsv", "other.tsv"], name => new EventsFile([], 60).Write(Folder.PathOf(name)));

        Assert.Equal([1], Seizures("out/chb01_01_events.tsv"));
        Assert.Equal([1, 0], Seizures("out"));
        Assert.Contains("like chb01_01_events.tsv", Assert.Throws<StreamDetectException>(() => Seizures("other.tsv")).Message);

        int[] Seizures(string hypothesis) => [.. new EventPairs(list, Folder.PathOf(hypothesis), _ => { }).Recordings.Select(pair => pair.Reference.Seizures.Count())];
    }

    [Fact]
    public void A_detection_anywhere_in_the_second_that_tuev_marks_finds_its_spike()
    {
        var marks = EventsFile.Read(Folder.Write("a.rec", "1,5,6,1\n1,9,10,1\n3,20,21,3"));
        var tally = Detection.Scoring.SpikeScore.Of(marks.Events, [new(5.05, 0, "ied"), new(10.5, 0, "ied"), new(20.5, 0, "ied")], 60);
        Assert.Equal((2, 1, 1), (tally.References, tally.TruePositives, tally.FalsePositives));
    }

    [Fact]
    public void Annotations_replace_only_our_own_and_results_no_labels()
    {
        var recording = WriteRecording("a.edf", 1);
        EdfAnnotationFile.WriteDetections(Folder.PathOf("ours.edf"), null, []);
        File.WriteAllText(Folder.PathOf("theirs.edf"), File.ReadAllText(Folder.PathOf("ours.edf")).Replace("StreamDetect", "SomeReviewer"));

        Check(Folder.PathOf("ours.edf"), overwrite: false);
        Assert.All([recording, WriteRecording("b.edf", 1)], path => Assert.Contains("will not be overwritten", Assert.Throws<StreamDetectException>(() => Check(path, true)).Message));
        Assert.All(
            [Folder.PathOf("theirs.edf"), Folder.Write("chb01-summary.txt", Summary), Folder.Write("a.tse", "1 2 seiz 1.0")],
            path => Assert.Contains("reference labels", Assert.Throws<StreamDetectException>(() => Check(path, false)).Message));

        void Check(string path, bool overwrite) => OutputGuard.Check(DetectJob.Plan(recording, Folder.PathOf("out.tsv"), null, null, path), [], overwrite);
    }

    [Fact]
    public async Task Mne_opens_the_annotations_and_no_locale_or_clock_change_alters_them()
    {
        // Berlin's clocks skip from 02:00 to 03:00 in this recording.
        var start = new DateTime(2030, 3, 31, 1, 59, 50);
        using (var eeg = new SimulatedEeg(new SimulationPlan { Duration = TimeSpan.FromSeconds(45), ArtefactsPerMinute = 0, Events = [Seizure(15)] }))
        {
            EdfWriter.Write(Folder.PathOf("a.edf"), eeg, start);
        }

        string[] models = ["--model", WriteModel(ModelTask.Seizure), "--model", WriteModel(ModelTask.Spike)];
        Assert.Equal(await DetectAsync("C", "UTC"), await DetectAsync("de_DE.UTF-8", "Europe/Berlin"));

        var notes = await Mne.ReadAnnotationsAsync(Folder.PathOf("notes.edf"));
        var (seizure, note) = (Assert.Single(EventsFile.Read(Folder.PathOf("out.tsv")).Seizures), Assert.Single(notes, note => note.Text == "Seizure"));
        Assert.Equal(seizure.OnsetSeconds, note.Onset, 0.01);
        Assert.Equal(seizure.DurationSeconds, note.Duration, 0.01);
        Assert.Equal(EventsFile.Read(Folder.PathOf("spikes.tsv")).Spikes.Count(), notes.Count(one => one.Text == "Spike"));
        Assert.Equal(start, Recording.Open(Folder.PathOf("notes.edf")).Start);

        async Task<string> DetectAsync(string locale, string zone)
        {
            string[] files = [Folder.PathOf("out.tsv"), Folder.PathOf("spikes.tsv"), Folder.PathOf("notes.edf")];
            using var child = new ChildProcess(
                "streamdetect",
                ["detect", Folder.PathOf("a.edf"), "--output", files[0], "--spikes", files[1], "--annotations", files[2], .. models],
                new Dictionary<string, string> { ["LANG"] = locale, ["LC_ALL"] = locale, ["TZ"] = zone });
            var outcome = await child.WaitForExitAsync();
            Assert.True(outcome.ExitCode == 0, outcome.Error);
            return outcome.Output + string.Concat(files.Select(File.ReadAllText));
        }
    }
}
