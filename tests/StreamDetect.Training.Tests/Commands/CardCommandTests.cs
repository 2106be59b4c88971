using Google.Protobuf;
using StreamDetect.Cli.Tests.Ward;
using StreamDetect.Detection;
using StreamDetect.Training.Onnx;
using StreamDetect.V1;

namespace StreamDetect.Training.Tests.Commands;

public sealed class CardCommandTests : BedScene
{
    private const string Python = "/usr/bin/python3";

    private static string ExampleCard => Example("own_model.json");

    private string Output => Ward.Folder.PathOf("carded.onnx");

    [Fact]
    public async Task The_manuals_PyTorch_model_gets_its_card_and_raises_an_alarm_in_the_daemon()
    {
        const string FindTorch = "import importlib.util, sys; sys.exit(importlib.util.find_spec('torch') is None)";
        Outside.Require(File.Exists(Python) && (await ChildProcess.RunAsync(Python, "-c", FindTorch)).ExitCode == 0, $"{Python} lacks PyTorch (python3-torch)");
        var graph = Ward.Folder.PathOf("graph.onnx");
        var exported = await ChildProcess.RunAsync(Python, Example("own_model.py"), graph);
        Assert.True(exported.ExitCode == 0, exported.Error);
        var carded = await CardAsync(graph, ExampleCard);
        Assert.True(carded.ExitCode == 0, carded.Error);
        Assert.Contains("An example, trained on made-up signals.", ModelFile.ReadCard(Output).Limits);

        Ward.Setting["Models__0"] = ShippedModels.Paths[0];
        await Ward.ServeAsync();
        await RunAsync("model", "install", Output);
        await Ward.PlayAsync("bed-1", TestWard.Seizures(100, 60));

        var seizure = (await AlarmAsync(AlarmKind.Seizure)).Seizure;
        Assert.Equal(Hash(Output), seizure.ModelSha256);
        Assert.InRange(seizure.RaisedSeconds, 60, 75);
    }

    [Fact]
    public async Task A_file_or_card_that_cannot_run_is_named_and_the_output_is_left_alone()
    {
        Ward.Folder.Write("carded.onnx", "older");
        (string Graph, string Card, string[] Mentions)[] bad =
        [
            (ExampleCard, ExampleCard, ["own_model.json", "not an ONNX model"]),
            (Peak("peak", 256), Ward.Folder.Write("card.json", "{ \"formatVersion\": 1, \"nmae\": 1 }"), ["card.json", "nmae"]),
            (Peak("short", 100), ExampleCard, ["short.onnx does not run with this card", "256"]),
            (Peak("peak", 256), ExampleCard, ["peak.onnx does not run with this card", "must be 0 to 1"]),
        ];
        foreach (var (graph, card, mentions) in bad)
        {
            (await CardAsync(graph, card)).AssertFailsInOneLine(mentions);
        }

        Assert.Equal("older", await File.ReadAllTextAsync(Output, Cancel));
    }

    private static string Example(string name) => Path.Combine(Outside.RepositoryRoot, "docs", "examples", name);

    private Task<Outcome> CardAsync(string graph, string card) => ChildProcess.RunAsync("streamdetect-train", "card", graph, "--card", card, "--output", Output);

    // It lacks its sigmoid.
    private string Peak(string name, int samples)
    {
        var graph = new GraphBuilder(name);
        graph.Output("scores", graph.Node("ReduceMax", [graph.Input("windows", "channels", 1, samples)], ("axes", (int[])[2]), ("keepdims", 0)), "channels", 1);
        var path = Ward.Folder.PathOf($"{name}.onnx");
        File.WriteAllBytes(path, graph.ToModel().ToByteArray());
        return path;
    }
}
