using StreamDetect.Signal;
using StreamDetect.Training.Experiments;
using StreamDetect.Training.Torch;

namespace StreamDetect.Training.Tests.Experiments;

public sealed class UcrTests
{
    [Theory]
    [InlineData("GunPoint", 0.9933)]
    [InlineData("ItalyPowerDemand", 0.9689)]
    [InlineData("ArrowHead", 0.8629)]
    public void The_mean_of_three_seeds_is_near_the_published_accuracy(string name, double published)
    {
        TorchRuntime.Start(1, 1);
        var (training, test) = (UcrSet.Read(Outside.Shared($"data/ucr/{name}_TRAIN.tsv")), UcrSet.Read(Outside.Shared($"data/ucr/{name}_TEST.tsv")));

        Assert.Equal(published, Enumerable.Range(1, 3).Average(seed => UcrExperiment.Accuracy(training, test, seed)), 0.02);
    }

    [Theory]
    [InlineData("1\t0.5\t-2\n")]
    [InlineData("\ufeff1,0.5,-2,\r\n\r\n")]
    [InlineData("  1.0000000e+00  5.0000000e-01 -2.0000000e+00\n")]
    public void The_archives_spellings_read_alike(string text)
    {
        using var scratch = new ScratchFolder();

        var set = UcrSet.Read(scratch.Write("set.tsv", text), 2);

        Assert.Equal(["1"], set.Labels);
        Assert.Equal([[0.5f, -2]], set.Series);
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("1\t1\t2\n2\t1\n", "line 2: the series has 1 values")]
    [InlineData("1\tNaN\t2\n", "line 1: 'NaN'")]
    public void A_broken_file_is_refused_with_its_line(string text, string cause)
    {
        using var scratch = new ScratchFolder();

        Assert.Contains(cause, Assert.Throws<StreamDetectException>(() => UcrSet.Read(scratch.Write("set.tsv", text), 2)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_folder_without_sets_fails_in_one_line()
    {
        using var scratch = new ScratchFolder();

        (await ChildProcess.RunAsync("streamdetect-train", "experiment", "ucr", scratch.Root)).AssertFailsInOneLine("_TRAIN.tsv");
    }
}
