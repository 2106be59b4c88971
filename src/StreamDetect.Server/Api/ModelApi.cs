using Grpc.Core;
using StreamDetect.Server.Beds;
using StreamDetect.Server.Models;
using StreamDetect.Server.Security;
using StreamDetect.Signal;
using StreamDetect.V1;

namespace StreamDetect.Server.Api;

internal sealed class ModelApi(WardModels models, ModelKeeper keeper) : ModelService.ModelServiceBase
{
    public override Task<ListModelsResponse> ListModels(ListModelsRequest request, ServerCallContext context) =>
        Task.FromResult(new ListModelsResponse { Models = { models.All.Select(ToMessage) } });

    public override async Task<InstallModelResponse> InstallModel(InstallModelRequest request, ServerCallContext context)
    {
        if (request.File.IsEmpty)
        {
            throw Refusal.Of(StatusCode.InvalidArgument, "The model's file is empty.");
        }

        try
        {
            return new() { Model = ToMessage(await keeper.InstallAsync(request.File.Memory, Caller.NameOf(context, request.User))) };
        }
        catch (StreamDetectException fault)
        {
            throw Refusal.Of(StatusCode.FailedPrecondition, fault.Message);
        }
    }

    public override async Task<ResetModelResponse> ResetModel(ResetModelRequest request, ServerCallContext context)
    {
        var task = request.Task switch
        {
            ModelTask.Seizure => Detection.ModelTask.Seizure,
            ModelTask.Spike => Detection.ModelTask.Spike,
            _ => throw Refusal.Of(StatusCode.InvalidArgument, "Name the task: seizure or spike."),
        };
        try
        {
            return new() { Model = await keeper.ResetAsync(task, Caller.NameOf(context, request.User)) is { } model ? ToMessage(model) : null };
        }
        catch (StreamDetectException fault)
        {
            throw Refusal.Of(StatusCode.FailedPrecondition, fault.Message);
        }
    }

    private static Model ToMessage(SharedModel shared) => new()
    {
        Task = AlarmMessages.Namesake<ModelTask>(shared.Model.Card.Task),
        Name = shared.Model.Card.Name,
        Sha256 = shared.Model.Sha256,
        Provider = shared.Model.Provider.ToString().ToLowerInvariant(),
        Installed = shared.IsInstalled,
    };
}
