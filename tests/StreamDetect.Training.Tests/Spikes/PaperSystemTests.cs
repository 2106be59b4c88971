using StreamDetect.Detection.Scoring;
using StreamDetect.Recordings;
using StreamDetect.Signal;
using StreamDetect.Training.Spikes;
using StreamDetect.Training.Torch;

namespace StreamDetect.Training.Tests.Spikes;

public sealed class PaperSystemTests
{
    private const string Depth = "LA1-LA2,LA2-LA3,LA3-LA4,LA4-LA5,LA5-LA6";
    private const int Seconds = 30, RateHz = 256;

    [Fact]
    public void The_preset_has_the_papers_size_and_takes_a_step()
    {
        TorchRuntime.Start(threads: 1, seed: 1);
        var random = new CountingRandom(1);
        var noise = new SpikeRecording("test", [.. Enumerable.Range(0, 5).Select(_ => Enumerable.Range(0, 2048).Select(_ => (Half)random.NextDouble()).ToArray())], [], []);
        var set = new WindowSet([new(noise, 400, true)], [new(noise, 1600, false)], [], WindowSet.Cut);
        using var network = new ScNetwork(SpikeSettings.Paper.Shape);

        var state = new EpochLoop(SpikeSettings.Paper with { Loss = LossKind.Sf, Epochs = 1 }, set, random).Run(network, _ => { }, null, TestContext.Current.CancellationToken);

        Assert.Equal(2_582_785, network.Weights.Values.Sum(weight => weight.numel()));
        Assert.Contains(state.Kept.Unpack()["block0.norm2.gain"], gain => Math.Abs(gain - 1) > 1e-5);
    }

    [Fact]
    public async Task A_model_of_depth_channels_times_another_patients_spikes()
    {
        using var scratch = Ward();
        var trained = await Trainer.RunAsync(Call(scratch, "a", "--epochs", "8"));
        Assert.True(trained.ExitCode == 0, trained.Error);
        var marks = WritePatient(scratch, "new", 9);

        var detected = await ChildProcess.RunAsync(
            "streamdetect", "detect", scratch.PathOf("new/sub-9/sub-9_eeg.edf"), "--model", scratch.PathOf("a.onnx"), "--output", scratch.PathOf("sz.tsv"), "--spikes", scratch.PathOf("ied.tsv"));

        Assert.True(detected.ExitCode == 0, detected.Error);
        Assert.InRange(SpikeScore.Of(marks, EventsFile.Read(scratch.PathOf("ied.tsv")).Events, Seconds).F1!.Value, 0.8, 1);
        Assert.Contains("Validation loss", File.ReadAllText(scratch.PathOf("a.curves.svg")), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_killed_run_refuses_other_settings_and_resumes_to_the_same_model()
    {
        using var scratch = Ward();
        string[] flags = ["--epochs", "6", "--sampling", "hard", "--keep", "average"];
        using (var killed = new ChildProcess("streamdetect-train", Call(scratch, "a", flags)))
        {
            var exited = killed.WaitForExitAsync();
            while (!File.Exists(scratch.PathOf("a.onnx.checkpoint")) && !exited.IsCompleted)
            {
                await Task.Delay(5, TestContext.Current.CancellationToken);
            }
        }

        (await Trainer.RunAsync(Call(scratch, "a", [.. flags, "--seed", "2"]))).AssertFailsInOneLine("seed 1, not 2");
        WritePatient(scratch, "ward", 5);
        (await Trainer.RunAsync(Call(scratch, "a", flags))).AssertFailsInOneLine("other data");
        Directory.Delete(scratch.PathOf("ward/sub-5"), recursive: true);
        var resumed = await Trainer.RunAsync(Call(scratch, "a", flags));
        await Trainer.RunAsync(Call(scratch, "b", flags));

        Assert.Contains("resuming", resumed.Error, StringComparison.Ordinal);
        Assert.Equal(File.ReadAllBytes(scratch.PathOf("b.onnx")), File.ReadAllBytes(scratch.PathOf("a.onnx")));
        Assert.False(File.Exists(scratch.PathOf("a.onnx.checkpoint")));
    }

    private static string[] Call(ScratchFolder scratch, string model, params string[] flags) =>
    [
        "spike", scratch.PathOf("ward"), "--output", scratch.PathOf($"{model}.onnx"), "--preset", "paper", "--montage", Depth,
        "--width", "16", "--blocks", "2", "--batch-size", "8", .. flags,
    ];

    private static ScratchFolder Ward()
    {
        var scratch = new ScratchFolder();
        foreach (var seed in Enumerable.Range(1, 4))
        {
            WritePatient(scratch, "ward", seed);
        }

        return scratch;
    }

    internal static RecordingEvent[] WritePatient(ScratchFolder scratch, string tree, int seed)
    {
        var random = new Random(seed);
        RecordingEvent[] marks = [.. Enumerable.Range(0, 9).Select(index => new RecordingEvent(Math.Round(2 + (3 * index) + random.NextDouble(), 2), 0, RecordingEvent.Spike))];
        using var source = new DepthEeg(marks, random);
        EdfWriter.Write(scratch.PathOf($"{tree}/sub-{seed}/sub-{seed}_eeg.edf"), source);
        new EventsFile(marks, Seconds).Write(scratch.PathOf($"{tree}/sub-{seed}/sub-{seed}_events.tsv"));
        return marks;
    }

    /// <summary>Noise on six contacts, with spikes on the third.</summary>
    private sealed class DepthEeg(RecordingEvent[] marks, Random random) : IEegSource
    {
        private int done;

        public SignalLayout Layout { get; } = new(["LA1", "LA2", "LA3", "LA4", "LA5", "LA6"], RateHz);

        public TimeSpan? Duration => TimeSpan.FromSeconds(Seconds);

        public EegBlock Read(Span<float> frames)
        {
            var (first, count) = (done, Math.Min(frames.Length / 6, (Seconds * RateHz) - done));
            for (var i = 0; i < count * 6; i++)
            {
                var time = (double)(first + (i / 6)) / RateHz;
                frames[i] = (float)((80 * (random.NextDouble() - 0.5)) + (i % 6 == 2 ? marks.Sum(mark => 300 * Math.Exp(-Math.Abs(time - mark.OnsetSeconds) / 0.02)) : 0));
            }

            done += count;
            return new EegBlock { Frames = count, Start = Layout.TimeOf(first) };
        }

        public void Dispose()
        {
        }
    }
}
