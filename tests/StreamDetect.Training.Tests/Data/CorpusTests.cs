using StreamDetect.Recordings;
using StreamDetect.Signal;
using StreamDetect.Training.Data;
using StreamDetect.Training.Spikes;

namespace StreamDetect.Training.Tests.Data;

public sealed class CorpusTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task Published_corpora_train_past_a_bad_file_and_the_exit_code_tells()
    {
        const string Tusz = "edf/train/aaaaatvr/s001_2015/01_tcp_ar/aaaaatvr_s001_t000";
        foreach (var name in (string[])["chb01/chb01_01", "PN00/PN00-1", Tusz])
        {
            using var source = Ward.Patients("ward", name)[0].Open();
            EdfWriter.Write(scratch.PathOf($"data/{name}.edf"), source, new DateTime(2016, 1, 1, 10, 0, 0));
        }

        scratch.Write("data/chb01/chb01_02.edf", "broken");
        scratch.Write("data/chb01/chb01-summary.txt", "File Name: chb01_01.edf\nNumber of Seizures in File: 1\nSeizure Start Time: 60 seconds\nSeizure End Time: 120 seconds");
        scratch.Write("data/PN00/Seizures-list-PN00.txt", "File name: PN00-1.edf\nRegistration start time: 10.00.00\nStart time: 10.01.00\nEnd time: 10.02.00");
        scratch.Write($"data/{Tusz}.csv_bi", "channel,start_time,stop_time,label,confidence\nTERM,60,120,seiz,1");

        var outcome = await Trainer.RunAsync("evaluate", scratch.PathOf("data"), "--output", scratch.PathOf("out"), "--method", "line-length");

        Assert.Contains("chb01_02.edf: ", outcome.Error, StringComparison.Ordinal);
        Assert.Contains("found 3 of 3 seizures", outcome.Output, StringComparison.Ordinal);
        Assert.Equal(1, outcome.ExitCode);
    }

    [Fact]
    public void Tuev_gives_its_spikes_by_patient()
    {
        foreach (var name in (string[])["eval/032/spsw_032_a_", "eval/032/pled_032_a_1", "train/aaaaaaar/aaaaaaar_00000001", "train/aaaaaaas/aaaaaaas_00000001"])
        {
            using var eeg = new SimulatedEeg(new SimulationPlan { Duration = TimeSpan.FromSeconds(12) });
            EdfWriter.Write(scratch.PathOf($"edf/{name}.edf"), eeg);
            scratch.Write($"edf/{name}.rec", name.Contains("aaas", StringComparison.Ordinal) ? "1,5,6,9" : "1,5,6,1\n2,5,6,1\n4,8,9,3");
        }

        var bad = new BadFiles();
        var patients = Patient.Load([scratch.Root], ChannelMap.None, SpikeSettings.Input, _ => { }, TestContext.Current.CancellationToken, bad);

        Assert.Equal([2, 1], patients.Select(patient => patient.Recordings.Sum(recording => recording.Marks.Length)));
        Assert.Equal(1, bad.ExitCode);
    }
}
