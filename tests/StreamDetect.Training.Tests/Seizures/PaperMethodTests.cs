using System.Xml.Linq;
using StreamDetect.Detection;
using StreamDetect.Signal;
using StreamDetect.Training.Data;
using StreamDetect.Training.Seizures;
using StreamDetect.Training.Torch;

namespace StreamDetect.Training.Tests.Seizures;

public sealed class PaperMethodTests
{
    private static readonly RocketSize Small = new(1, 84, 100);

    [Fact]
    public async Task The_command_writes_the_published_system_and_maps_the_channel_that_seizes()
    {
        using var scratch = new ScratchFolder();
        Ward.Write(scratch, [.. Ward.Patients("ward", "a", "b", "c"), Ward.Patients("ward", "d")[0].WithChannels("Fp1-F7", "C4-P4", "C3-P3")]);

        var outcome = await Trainer.RunAsync(
            "seizure", scratch.PathOf("data"), "--output", scratch.PathOf("shou.onnx"), "--method", "paper", "--members", "3", "--features", "168", "--folds", "2");

        Assert.True(outcome.ExitCode == 0, outcome.Error);
        var card = ModelFile.ReadCard(scratch.PathOf("shou.onnx"));
        Assert.Equal(("C3-P3, C4-P4", ChannelMode.Fixed, 10, InputScaling.Microvolts), (card.Input.Montage, card.Input.Channels, card.Input.HopSeconds, card.Input.Scaling));
        Assert.Equal(0.5, card.Seizure!.ThresholdFor("published"));
        Assert.Equal(1, card.Results.Single(result => result.Name == "published: share of seizures found").Value);
        Assert.InRange(card.Results.Single(result => result.Name == "relevance of C4-P4").Value, 0.6, 1);
        Assert.Contains("relevance of C4-P4", outcome.Output, StringComparison.Ordinal);
        var labels = XDocument.Load(scratch.PathOf("shou.relevance.svg")).Descendants().Where(element => !element.HasElements).Select(element => element.Value);
        Assert.Equal(["C4-P4", "C3-P3"], labels.Where(label => label.Contains('-')));
    }

    [Theory]
    [InlineData("paper")]
    [InlineData("pooled-rocket")]
    public void A_held_out_patients_EEG_leaves_no_trace_in_the_model(string name)
    {
        TorchRuntime.Start(1, 1);
        ISeizureMethod method = name == "paper" ? new PaperMethod(Small, null) : new PooledRocketMethod(Small);
        var (others, patient) = (Ward.Patients("ward", "a", "b"), Ward.Patients("ward", "c")[0]);
        var changed = patient with { Open = Ward.Recording("z", 120).Open };

        Assert.Equal(Train(patient, "c"), Train(changed, "c"));
        Assert.NotEqual(Train(patient, "a"), Train(changed, "a"));

        global::Onnx.ModelProto Train(LabelledRecording last, string heldOut) =>
            method.Prepare([.. others, last], 1, _ => { }, TestContext.Current.CancellationToken).Train(new HashSet<string> { heldOut }, _ => { }).Graph;
    }

    [Fact]
    public void A_montage_of_stored_channels_stays_one_in_the_card()
    {
        var method = new PaperMethod(Small, Montage.Parse("stored: C3,C4"));

        var card = method.Prepare([Ward.Recording("a", 20).WithChannels("C3", "C4")], 1, _ => { }, TestContext.Current.CancellationToken).Card;

        Assert.Equal(["C3", "C4"], card.Input.ListStoredLabels());
    }

    [Fact]
    public void Recordings_that_share_no_channel_ask_for_a_montage()
    {
        LabelledRecording[] recordings = [Ward.Recording("a", 20), Ward.Recording("b", 20).WithChannels("Fp1-F7")];

        var fault = Assert.Throws<StreamDetectException>(() => new PaperMethod(Small, null).Prepare(recordings, 1, _ => { }, TestContext.Current.CancellationToken));

        Assert.Matches("^b leaves .* --montage", fault.Message);
    }
}
