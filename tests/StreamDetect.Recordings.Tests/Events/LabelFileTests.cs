using System.Text;

namespace StreamDetect.Recordings.Tests;

public sealed class LabelFileTests : IDisposable
{
    private const string Siena = "File name: PN01-1.edf\nRegistration start time: 23.00.00\nRegistration end time: 03.00.00\n";
    private const string Chb = "File Name: chb01_01.edf\nNumber of Seizures in File: 1\n";

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("annotations/chb08-summary.txt")]
    [InlineData("annotations/Seizures-list-PN00.txt")]
    [InlineData("annotations/aaaaaasf_s001_t000.csv_bi")]
    [InlineData("made/example.csv")]
    [InlineData("made/example.tse")]
    [InlineData("made/example.rec")]
    public void A_published_file_gives_its_expected_events_also_as_windows_saves_it(string name)
    {
        var expected = Outside.SharedJson("formats/expected.json").Items("files").Single(file => file.Text("file") == name).Items("events").Select(row => (
            row.TryGetProperty("recording", out var recording) ? recording.GetString() : null, row.Double("onset"), row.Double("duration"), row.Text("type"),
            row.TryGetProperty("channels", out var channels) ? string.Join(' ', channels.EnumerateArray()) : ""));
        var (original, saved) = (Outside.Shared($"formats/files/{name}"), folder.PathOf(Path.GetFileName(name)));
        File.WriteAllText(saved, "Labels, ward 3\r\n\r\n" + File.ReadAllText(original).Replace(',', ';').ReplaceLineEndings("\r\n\r\n"), Encoding.Unicode);
        Assert.All([original, saved], path => Assert.Equal(
            expected,
            LabelFile.Read(path).SelectMany(entry => entry.Read().Events, (entry, row) => (entry.RecordingName, row.OnsetSeconds, row.DurationSeconds, row.Type, string.Join(' ', row.Channels)))));
    }

    [Theory]
    [InlineData("a.csv", "onset,duration\n3690,30", "every row counts")]
    [InlineData("a.csv", "Seizure,Start,End\n1,1:01:30,01:02:00.0", "every row counts")]
    [InlineData("a.csv", "Onset, as seen\nOnset (min);Duration [ms];Type\n61,5;30000;Seizure\n2;1;blink", null)]
    [InlineData("a.csv", "File name: a.edf\nremark,start,end,type\n\"arm jerks\nthen sleep\",３６９０,3720,Ｓｅｉｚｕｒｅ", null)]
    [InlineData("a.csv", "start,end,type,dateTime\n1,2,5\" lead,31/12/2020 1:02 PM\n3690,3720,sz,\n4000,4001,6\" lead,", null)]
    [InlineData("a.txt", "Start (mm:ss) Duration (s) Label\n61:30 30s sz", null)]
    [InlineData("a.csv", "start_sec,stop_sec,event\n3690,,Sz onset\n3720,,Sz end\n5,9,no seizure", "'no seizure' do not count")]
    [InlineData("a.tse_bi", "version = tse_v1.0.0\n\n3690,0 3720,0 SEIZ 1,0\n1 2 odd 1", "'odd' are kept")]
    [InlineData("a.txt", Chb + "Seizure Start Time:  3690 seconds\nSeizure End Time: 3720 seconds", null)]
    [InlineData("a.txt", Siena + "Start time: 00.01.30\nEnd time: 00.02.00", null)]
    [InlineData("a.txt", Siena + "Start time: 0 0:01.30\nEnd time: 00.02.00", "as 00.01.30")]
    [InlineData("a.txt", Siena + "Start time: 00.01.20 (CLINICAL ONSET); 00.01.30 (ELECTRIC ONSET)\nEnd time: 00.02.00", "as 00.01.30")]
    [InlineData("a.txt", Siena + "Start time: 00.01.30\nEnd time: 00.02.00 opure 00.01.50", "as 00.02.00")]
    [InlineData("a.txt", Siena + "Registration end time: 00.30.00\nStart time: 00.01.30\nEnd time: 01.02.00", "one hour off")]
    public void Every_way_to_write_one_seizure_means_the_same(string name, string text, string? warning)
    {
        var file = EventsFile.Read(folder.Write(name, text));
        Assert.Equal([(3690, 30)], file.Seizures.Select(row => (row.OnsetSeconds, row.DurationSeconds)));
        Assert.Equal(warning is null ? [] : [true], file.Warnings.Select(line => line.Contains(warning ?? "", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("a.csv", "start,end\n1:30,1:45", "line 2: start is '1:30', which may be hours or minutes")]
    [InlineData("a.csv", "start,end\n9,5", "ends before it starts")]
    [InlineData("a.csv", "start,end,duration\n5,9,40", "the end comes after 4 s")]
    [InlineData("a.csv", "onset (samples),duration\n5,9", "no header row")]
    [InlineData("a.csv", "patient,start,end\na,5,9\nb,5,9", "several people")]
    [InlineData("a.csv", "file,start,end\na,5,9\nb,5,9", "lists 2 recordings")]
    [InlineData("a.csv", "onset,duration,text\n5,0,seizure start\n50,0,seizure start\n60,0,seizure end", "at 5 s has no duration or end")]
    [InlineData("a.csv", "onset,duration,text\n60,0,seizure end", "has no start")]
    [InlineData("a.csv", "start,end,remark\n5,9,not a seizure", "line 2: 'not a seizure' may mean")]
    [InlineData("a.rec", "1,2,3,1\n22,2,3,1", "line 2: channel is 22")]
    [InlineData("a.tse", "version = tse_v1.0.0\n\nx 2 seiz 1\n5 6 seiz 1", "line 3: start_time is 'x'")]
    [InlineData("a.tse", "version = tse_v1.0.0\n", "no rows")]
    [InlineData("a.txt", Chb, "line 2: the number of seizures")]
    [InlineData("a.txt", Chb + "Seizure Start Time: 5 seconds", "line 3: this seizure has no end")]
    [InlineData("a.txt", Siena + "Start time: 00.01.30\nEnd time: 00.01.00", "ends before it starts")]
    public void An_unclear_file_is_refused(string name, string text, string cause) => Assert.Contains(cause, Sources.Refusal(() => EventsFile.Read(folder.Write(name, text))));

    [Theory]
    [InlineData("Seizure", "SeizureStart", "SZ #2 onset", "EEG seizure (left temporal, T3)", "ictal", "sz_foc_ia", "fnsz", "Generalised tonic-clonic seizure")]
    public void These_notes_are_seizures(params string[] texts) => Assert.All(texts, text => Assert.Equal(NoteKind.Seizure, NoteMeaning.Of(text).Kind));

    [Theory]
    [InlineData("no seizure", "Seizure?", "non-seizure", "seizure free", "post-ictal", "interictal", "seizure button", "possible sz", "sz_no", "seizure: 0", "pseudoseizure")]
    public void These_notes_only_mention_one(params string[] texts) => Assert.All(texts, text => Assert.Equal(NoteKind.Doubtful, NoteMeaning.Of(text).Kind));
}
