using Grpc.Core;
using StreamDetect.V1;

namespace StreamDetect.Server.Api.Routes;

internal sealed class ModelJson(ModelApi api) : ModelRoutes.ModelRoutesBase
{
    public override Task<ListModelsResponse> ListModels(ListModelsRequest request, ServerCallContext context) => api.ListModels(request, context);

    public override Task<InstallModelResponse> InstallModel(InstallModelRequest request, ServerCallContext context) => api.InstallModel(request, context);

    public override Task<ResetModelResponse> ResetModel(ResetModelRequest request, ServerCallContext context) => api.ResetModel(request, context);

    public override Task<AssignModelResponse> AssignModel(AssignModelRequest request, ServerCallContext context) => api.AssignModel(request, context);

    public override Task<RollBackModelResponse> RollBackModel(RollBackModelRequest request, ServerCallContext context) => api.RollBackModel(request, context);

    public override Task<DownloadModelResponse> DownloadModel(DownloadModelRequest request, ServerCallContext context) => api.DownloadModel(request, context);
}
