using StreamDetect.Detection;
using StreamDetect.Signal;
using StreamDetect.Training.Intracranial;
using StreamDetect.Training.Intracranial.Kaggle;

namespace StreamDetect.Training.Tests.Intracranial;

public sealed class KaggleTests(SciPyClips clips) : IClassFixture<SciPyClips>
{
    [Theory]
    [InlineData("packed")]
    [InlineData("plain")]
    [InlineData("cell")]
    [InlineData("rows")]
    public async Task A_clip_gives_the_names_and_values_that_SciPy_saved(string form)
    {
        var clip = KaggleClip.Read(await clips.PathOfAsync($"forms/{form}.mat"), ChannelMap.None);

        Assert.Equal(SciPyClips.Labels, clip.Layout.Labels);
        Assert.Equal(128, clip.Layout.RateHz);
        Assert.Equal(Enumerable.Range(0, 128).SelectMany(frame => new float[] { frame, 1000 + frame, 2000 + frame }), clip.Frames);
    }

    [Fact]
    public async Task Channels_can_be_renamed_left_out_and_scaled()
    {
        var clip = KaggleClip.Read(await clips.PathOfAsync("forms/packed.mat"), ChannelMap.None.WithChannels("LA1,-,LA3").WithUnit("0.5"));

        Assert.Equal(["LA1", "LA3"], clip.Layout.Labels);
        Assert.Equal([0, 1000, 0.5f, 1000.5f], clip.Frames[..4]);
    }

    [Theory]
    [InlineData("hdf5", "MATLAB 7.3")]
    [InlineData("cut", "cut short")]
    [InlineData("long", "must last one second")]
    [InlineData("rateless", "'freq'")]
    [InlineData("short-list", "holds 2 names")]
    public async Task A_bad_clip_is_refused_with_its_path_and_the_cause(string form, string cause)
    {
        var path = await clips.PathOfAsync($"forms/{form}.mat");

        var message = Assert.Throws<StreamDetectException>(() => KaggleClip.Read(path, ChannelMap.None)).Message;

        Assert.StartsWith(path, message, StringComparison.Ordinal);
        Assert.Contains(cause, message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("", "Dog_1, Dog_2")]
    [InlineData("no-latency", "needs 'latency'")]
    public async Task A_bad_folder_is_refused(string name, string cause)
    {
        var folder = await clips.PathOfAsync(name);

        Assert.Contains(cause, Assert.Throws<StreamDetectException>(() => KaggleFolder.FindClipsOrRecordings([folder], null, ChannelMap.None)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_damaged_file_is_read_or_refused()
    {
        byte[][] sound = [File.ReadAllBytes(await clips.PathOfAsync("forms/packed.mat")), File.ReadAllBytes(await clips.PathOfAsync("forms/plain.mat"))];

        await Fuzz.RunAsync(500, mutator =>
        {
            var damaged = mutator.Mutate(mutator.Pick(sound));
            return Fuzz.Parse<Dictionary<string, MatValue>, InvalidDataException>(4 << 20, () => MatFile.Parse(damaged)) is not null;
        });
    }

    [Fact]
    public async Task Latency_divides_the_seizures_and_says_which_clips_are_early()
    {
        var recordings = KaggleFolder.FindClipsOrRecordings([await clips.PathOfAsync("Dog_1")], null, ChannelMap.None);

        var set = ClipSet.Read(recordings, 1, TestContext.Current.CancellationToken);

        Assert.Equal([10, 18, 10, 12, 10, 11], recordings.Select(recording => recording.Events.RecordingSeconds));
        Assert.Equal([(10, 16, 2), (10, 10, 0), (10, 10, 0)], set.Clips.GroupBy(clip => clip.Fold).Select(fold =>
            (fold.Count(clip => clip.Class == ClipClass.Interictal), fold.Count(clip => clip.Class == ClipClass.Early), fold.Count(clip => clip.Class == ClipClass.Later))));
    }

    [Fact]
    public async Task The_experiment_prints_its_figures_beside_the_papers()
    {
        var outcome = await Trainer.RunAsync("experiment", "patient", await clips.PathOfAsync("Dog_1"), "--filters", "4", "--epochs", "30");

        Assert.True(outcome.ExitCode == 0, outcome.Error);
        Assert.Contains("3 channels at 128 Hz; 30 interictal, 36 early and 2 later clips", outcome.Output, StringComparison.Ordinal);
        Assert.Matches(@"(?s)Seizure 3 of 3.*All folds\s+seizure +1\.000.*Dog_1.*seizure +0\.987.*early +0\.966", outcome.Output);
    }

    [Fact]
    public async Task The_patient_command_trains_on_a_folder_of_clips()
    {
        using var scratch = new ScratchFolder();

        var outcome = await Trainer.RunAsync(
            "patient", await clips.PathOfAsync("Dog_1"), "--method", "cnn", "--output", scratch.PathOf("dog.onnx"), "--filters", "4");

        Assert.True(outcome.ExitCode == 0, outcome.Error);
        var card = ModelFile.ReadCard(scratch.PathOf("dog.onnx"));
        Assert.Equal(SciPyClips.Labels, card.Input.ListStoredLabels());
        Assert.Equal(1, card.Results.Single(result => result.Name == "this model: share of seizures found").Value);
    }
}
