using System.CommandLine;
using Google.Protobuf;
using StreamDetect.Cli.Ward;
using StreamDetect.CommandLine;
using StreamDetect.Signal;
using StreamDetect.V1;
using Client = StreamDetect.V1.ModelService.ModelServiceClient;

namespace StreamDetect.Cli.Beds;

internal static class ModelCommands
{
    public static Command Create() => new("model", "List the daemon's models, or swap one while it runs.") { List(), Install(), Reset(), Assign(), RollBack() };

    private static Command List() => Listing.Create(
        "Show the ward's models.",
        "list the models",
        (channel, options) => new Client(channel).ListModelsAsync(new(), options),
        listed => Report.Table(
            ["TASK", "NAME", "SOURCE", "PROVIDER", "SHA-256"],
            listed.Models.Select(model => new[] { AlarmLine.Words(model.Task), model.Name, model.Installed ? "installed" : "configured", model.Provider, model.Sha256 })));

    private static Command Install()
    {
        var file = new Argument<string>("FILE") { Description = "An ONNX model with a card." };
        var server = DaemonAddress.Option();
        var command = new Command("install", "Upload a model. If it passes the checks, it replaces the one of its task.") { file, server };
        command.SetAction(async (call, stop) =>
        {
            var path = call.GetValue(file)!;
            var request = new InstallModelRequest { File = await ReadAsync(path, stop), User = Environment.UserName };
            var installed = await DaemonClient.CallAsync(
                call.GetValue(server)!, $"install {path}", (channel, options) => new Client(channel).InstallModelAsync(request, options).ResponseAsync, stop);
            Tell(installed.Model.Task, installed.Model);
        });
        return command;
    }

    private static Command Reset()
    {
        var task = new Argument<string>("TASK") { Description = "Which model." }.AcceptOnlyFromAmong("seizure", "spike");
        var server = DaemonAddress.Option();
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

    private static Command Assign()
    {
        var bed = CommonOptions.Bed();
        var file = new Argument<string>("FILE") { Description = "An ONNX seizure model with a card." };
        var admission = new Option<string>("--admission") { Description = "Refuse unless this is the bed's admission.", HelpName = "ID" };
        var server = DaemonAddress.Option();
        var command = new Command("assign", "Give a bed its own seizure model, until its patient leaves.") { bed, file, admission, server };
        command.SetAction(async (call, stop) =>
        {
            var path = call.GetValue(file)!;
            var request = new AssignModelRequest
            {
                Bed = call.GetValue(bed)!,
                File = await ReadAsync(path, stop),
                AdmissionId = call.GetValue(admission) ?? "",
                User = Environment.UserName,
            };
            var assigned = await DaemonClient.CallAsync(
                call.GetValue(server)!, $"assign {path} to bed {request.Bed}", (channel, options) => new Client(channel).AssignModelAsync(request, options).ResponseAsync, stop);
            Tell(assigned.Bed);
        });
        return command;
    }

    private static Command RollBack()
    {
        var bed = CommonOptions.Bed();
        var server = DaemonAddress.Option();
        var command = new Command("rollback", "Undo a bed's latest assignment. After the first one comes the ward's model.") { bed, server };
        command.SetAction(async (call, stop) =>
        {
            var request = new RollBackModelRequest { Bed = call.GetValue(bed)!, User = Environment.UserName };
            var rolledBack = await DaemonClient.CallAsync(
                call.GetValue(server)!, $"roll back the model of bed {request.Bed}", (channel, options) => new Client(channel).RollBackModelAsync(request, options).ResponseAsync, stop);
            Tell(rolledBack.Bed);
        });
        return command;
    }

    private static async Task<ByteString> ReadAsync(string path, CancellationToken stop) =>
        UnsafeByteOperations.UnsafeWrap(File.Exists(path) ? await File.ReadAllBytesAsync(path, stop) : throw new StreamDetectException($"{path}: there is no such model file"));

    private static void Tell(Bed bed)
    {
        var model = bed.OwnModel is { } own ? $"its own seizure model, {own.Name} ({own.Sha256})" : "the ward's seizure model";
        Report.Line($"Bed {bed.Name} now runs {model}{(bed.Sensitivity.Length > 0 ? $", at sensitivity {bed.Sensitivity}" : "")}.");
    }

    private static void Tell(ModelTask task, Model? model) =>
        Report.Line(model is null ? $"No {AlarmLine.Words(task)} model runs now." : $"The {AlarmLine.Words(task)} model is now {model.Name} ({model.Sha256}).");
}
