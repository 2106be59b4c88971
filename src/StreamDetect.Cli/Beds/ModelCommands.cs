using System.CommandLine;
using Google.Protobuf;
using StreamDetect.Cli.Files;
using StreamDetect.Cli.Ward;
using StreamDetect.Signal;
using StreamDetect.V1;
using Client = StreamDetect.V1.ModelService.ModelServiceClient;

namespace StreamDetect.Cli.Beds;

internal static class ModelCommands
{
    public static Command Create() => new("model", "List the daemon's models, or swap one while it runs.") { List(), Install(), Reset() };

    private static Command List() => Listing.Create(
        "Show the models that run.",
        "list the models",
        (channel, options) => new Client(channel).ListModelsAsync(new(), options),
        listed => Report.Table(
            ["TASK", "NAME", "SOURCE", "PROVIDER", "SHA-256"],
            listed.Models.Select(model => new[] { AlarmLine.Words(model.Task), model.Name, model.Installed ? "installed" : "configured", model.Provider, model.Sha256 })));

    private static Command Install()
    {
        var file = new Argument<string>("FILE") { Description = "An ONNX model with a card." };
        var server = DaemonClient.ServerOption();
        var command = new Command("install", "Upload a model. If it passes the checks, it replaces the one of its task.") { file, server };
        command.SetAction(async (call, stop) =>
        {
            var path = call.GetValue(file)!;
            var bytes = File.Exists(path) ? await File.ReadAllBytesAsync(path, stop) : throw new StreamDetectException($"{path}: there is no such model file");
            var request = new InstallModelRequest { File = UnsafeByteOperations.UnsafeWrap(bytes), User = Environment.UserName };
            var installed = await DaemonClient.CallAsync(
                call.GetValue(server)!, $"install {path}", (channel, options) => new Client(channel).InstallModelAsync(request, options).ResponseAsync, stop);
            Tell(installed.Model.Task, installed.Model);
        });
        return command;
    }

    private static Command Reset()
    {
        var task = new Argument<string>("TASK") { Description = "Which model." }.AcceptOnlyFromAmong("seizure", "spike");
        var server = DaemonClient.ServerOption();
        var command = new Command("reset", "Go back to the configured model.") { task, server };
        command.SetAction(async (call, stop) =>
        {
            var request = new ResetModelRequest { Task = Enum.Parse<ModelTask>(call.GetValue(task)!, ignoreCase: true), User = Environment.UserName };
            var reset = await DaemonClient.CallAsync(
                call.GetValue(server)!, "reset the model", (channel, options) => new Client(channel).ResetModelAsync(request, options).ResponseAsync, stop);
            Tell(request.Task, reset.Model);
        });
        return command;
    }

    private static void Tell(ModelTask task, Model? model) =>
        Report.Line(model is null ? $"No {AlarmLine.Words(task)} model runs now." : $"The {AlarmLine.Words(task)} model is now {model.Name} ({model.Sha256}).");
}
