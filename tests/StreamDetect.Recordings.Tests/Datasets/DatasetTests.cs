namespace StreamDetect.Recordings.Tests;

public sealed class DatasetTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Recordings_come_with_their_subject_dataset_and_labels()
    {
        folder.Write("all/north/sub-01/ses-1/eeg/sub-01_run-1_eeg.EDF", "");
        folder.Write("all/north/sub-01/ses-1/eeg/sub-01_run-1_events.tsv", "onset\tduration\teventType\n1\t2\tsz\n");
        folder.Write("all/north/sub-01/ses-1/eeg/._sub-01_run-1_eeg.edf", "");
        folder.Write("all/north/derivatives/sub-01/sub-01_eeg.edf", "");
        folder.Write("all/south/sub-01/sub-01_eeg.bdf", "");
        folder.Write("all/ward/night.edf", "");

        Assert.Equal(
            [("north", "sub-01", 1), ("south", "sub-01", null), ("all", "ward", null)],
            Dataset.Find(folder.PathOf("all/")).Select(found => (found.DatasetName, found.Subject, found.Events?.Events.Count)));
        Assert.Equal("north", Assert.Single(Dataset.Find(folder.PathOf("all/north/sub-01/ses-1"))).DatasetName);
    }

    [Fact]
    public void A_linked_folder_is_searched_once()
    {
        folder.Write("elsewhere/a.edf", "");
        Directory.CreateDirectory(folder.PathOf("set"));
        Directory.CreateSymbolicLink(folder.PathOf("set/sub-01"), "../elsewhere");
        Directory.CreateSymbolicLink(folder.PathOf("set/sub-02"), ".");
        Assert.Equal("sub-01", Assert.Single(Dataset.Find(folder.PathOf("set"))).Subject);
    }

    [Fact]
    public void A_missing_folder_is_named() => Assert.Contains("absent: no such folder", Sources.Refusal(() => Dataset.Find(folder.PathOf("absent"))));
}
