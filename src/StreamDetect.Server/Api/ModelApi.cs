using Google.Protobuf;
using Grpc.Core;
using StreamDetect.Server.Beds;
using StreamDetect.Server.Models;
using StreamDetect.Server.Security;
using StreamDetect.V1;

namespace StreamDetect.Server.Api;

internal sealed class ModelApi(WardModels models, ModelKeeper keeper, BedApi beds) : ModelService.ModelServiceBase
{
    public override Task<ListModelsResponse> ListModels(ListModelsRequest request, ServerCallContext context) =>
        Task.FromResult(new ListModelsResponse { Models = { models.All.Select(ToMessage) } });

    public override async Task<InstallModelResponse> InstallModel(InstallModelRequest request, ServerCallContext context) =>
        new() { Model = ToMessage(await Refusal.OnFaultAsync(StatusCode.FailedPrecondition, () => keeper.InstallAsync(NotEmpty(request.File), Caller.NameOf(context, request.User)))) };

    public override async Task<ResetModelResponse> ResetModel(ResetModelRequest request, ServerCallContext context)
    {
        var task = request.Task switch
        {
            ModelTask.Seizure => Detection.ModelTask.Seizure,
            ModelTask.Spike => Detection.ModelTask.Spike,
            _ => throw Refusal.Of(StatusCode.InvalidArgument, "Name the task: seizure or spike."),
        };
        var configured = await Refusal.OnFaultAsync(StatusCode.FailedPrecondition, () => keeper.ResetAsync(task, Caller.NameOf(context, request.User)));
        return new() { Model = configured is null ? null : ToMessage(configured) };
    }

    public override async Task<AssignModelResponse> AssignModel(AssignModelRequest request, ServerCallContext context)
    {
        var meantFor = request.AdmissionId.Length > 0 ? request.AdmissionId : null;
        return new() { Bed = await beds.ChangeAsync(request.Bed, bed => bed.AssignModelAsync(NotEmpty(request.File), meantFor, Caller.NameOf(context, request.User))) };
    }

    public override async Task<RollBackModelResponse> RollBackModel(RollBackModelRequest request, ServerCallContext context) =>
        new() { Bed = await beds.ChangeAsync(request.Bed, bed => bed.RollBackModelAsync(Caller.NameOf(context, request.User))) };

    public override async Task<DownloadModelResponse> DownloadModel(DownloadModelRequest request, ServerCallContext context)
    {
        var running = models.Of(beds.Find(request.Bed).Name).Seizure;
        try
        {
            var file = await File.ReadAllBytesAsync(running.Path, context.CancellationToken);
            return ModelShelf.HashOf(file) == running.Model.Sha256 ? new() { File = UnsafeByteOperations.UnsafeWrap(file) } : throw new IOException("It has changed.");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw Refusal.Of(StatusCode.FailedPrecondition, $"The bed's model runs from memory, and its file cannot be given: {fault.Message}");
        }
    }

    private static ReadOnlyMemory<byte> NotEmpty(ByteString file) => file.IsEmpty ? throw Refusal.Of(StatusCode.InvalidArgument, "The model's file is empty.") : file.Memory;

    private static Model ToMessage(SharedModel shared) => new()
    {
        Task = AlarmMessages.Namesake<ModelTask>(shared.Model.Card.Task),
        Name = shared.Model.Card.Name,
        Sha256 = shared.Model.Sha256,
        Provider = Detection.InferenceProviders.Word(shared.Model.Provider),
        Installed = shared.IsInstalled,
    };
}
